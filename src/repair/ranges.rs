//! Slips in what a sum runs over.

use itertools::Itertools;

use super::editor::{Cost, Editor, shown};
use super::vocabulary::Locals;
use crate::algebra::Relation;
use crate::language::Edit;
use crate::language::syntax::{Binders, Expr};
use crate::language::typed::Type;

impl Editor<'_> {
    /// `inner` are the locals inside the sum.
    pub(super) fn range(&mut self, binders: &Binders, inner: &Locals) {
        if let Some(filter) = &binders.filter {
            let description = format!("drop `if {}`", shown(filter));
            return self.propose(Cost::SmallPhrase, Edit::filter(binders, None), description);
        }
        let own = inner.len() - binders.list.len();
        for [(_, (earlier, ty)), (at, (later, other))] in
            inner.iter().enumerate().array_combinations()
        {
            if at >= own && ty == other && *ty != Type::Unknown && earlier != later {
                let filter = Expr::name(later).related(Relation::Unequal, &Expr::name(earlier));
                let description = format!("add `if {}`", filter.text());
                self.propose(
                    Cost::SmallPhrase,
                    Edit::filter(binders, Some(&filter)),
                    description,
                );
            }
        }
    }
}
