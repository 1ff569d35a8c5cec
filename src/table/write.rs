//! A witness's table, as text.

use itertools::Itertools;

use super::contents::Table;

impl Table {
    /// A table with numbered blocks and arms, as `check` reads it back.
    pub(crate) fn to_csv(&self) -> String {
        let treatment = if self.treatment.is_some() {
            ",treatment"
        } else {
            ""
        };
        let mut out = format!(
            "block,{}{treatment}\n",
            (1..=self.arms()).map(|arm| format!("y{arm}")).join(",")
        );
        for (unit, outcomes) in self.outcomes.chunks(self.arms()).enumerate() {
            let arm = self
                .treatment
                .as_ref()
                .map(|arms| format!(",{}", arms[unit] + 1))
                .unwrap_or_default();
            out += &format!(
                "{},{}{arm}\n",
                self.block_of[unit] + 1,
                outcomes.iter().join(",")
            );
        }
        out
    }
}
