//! The source keeps to the layout that `docs/internals.md` describes.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

use itertools::Itertools;
use syn::visit::{self, Visit};

/// A module's path below the crate's root. Each is one file.
type Module = Vec<String>;

/// The paths that a file imports or spells out, and the types that it defines.
#[derive(Default)]
struct Mentions {
    paths: Vec<Vec<String>>,
    types: Vec<String>,
}

impl Mentions {
    fn add_import(&mut self, tree: &syn::UseTree, mut path: Vec<String>) {
        match tree {
            syn::UseTree::Path(step) => {
                path.push(step.ident.to_string());
                self.add_import(&step.tree, path);
            }
            syn::UseTree::Group(group) => group
                .items
                .iter()
                .for_each(|item| self.add_import(item, path.clone())),
            syn::UseTree::Name(syn::UseName { ident })
            | syn::UseTree::Rename(syn::UseRename { ident, .. }) => {
                path.push(ident.to_string());
                self.paths.push(path);
            }
            syn::UseTree::Glob(_) => self.paths.push(path),
        }
    }
}

impl Visit<'_> for Mentions {
    fn visit_item(&mut self, item: &syn::Item) {
        match item {
            syn::Item::Use(import) => self.add_import(&import.tree, Vec::new()),
            // A module written inside a file holds that file's tests.
            syn::Item::Mod(_) => return,
            syn::Item::Struct(syn::ItemStruct { ident, .. })
            | syn::Item::Enum(syn::ItemEnum { ident, .. })
            | syn::Item::Type(syn::ItemType { ident, .. })
            | syn::Item::Trait(syn::ItemTrait { ident, .. }) => self.types.push(ident.to_string()),
            _ => {}
        }
        visit::visit_item(self, item);
    }

    fn visit_visibility(&mut self, _: &syn::Visibility) {}

    fn visit_path(&mut self, path: &syn::Path) {
        if path.segments.len() > 1 {
            self.paths.push(
                path.segments
                    .iter()
                    .map(|step| step.ident.to_string())
                    .collect(),
            );
        }
        visit::visit_path(self, path);
    }
}

fn rust_files(folder: &Path) -> Vec<PathBuf> {
    let entries = std::fs::read_dir(folder)
        .unwrap()
        .map(|entry| entry.unwrap().path());
    entries
        .flat_map(|path| {
            if path.is_dir() {
                rust_files(&path)
            } else {
                vec![path]
            }
        })
        .filter(|path| path.extension().is_some_and(|extension| extension == "rs"))
        .collect()
}

/// Every file but the crate's two roots.
fn sources() -> BTreeMap<Module, Mentions> {
    let read = |path: PathBuf| {
        let mut mentions = Mentions::default();
        mentions.visit_file(&syn::parse_file(&std::fs::read_to_string(&path).unwrap()).unwrap());
        let steps = path
            .with_extension("")
            .iter()
            .skip(1)
            .map(|step| step.to_str().unwrap().to_owned())
            .collect_vec();
        (
            steps.into_iter().filter(|step| step != "mod").collect(),
            mentions,
        )
    };
    let mut sources: BTreeMap<Module, Mentions> =
        rust_files(Path::new("src")).into_iter().map(read).collect();
    sources.retain(|module, _| !matches!(module[0].as_str(), "lib" | "main"));
    sources
}

/// For each file, the other files that it names. The crate's root is the empty path.
fn imports() -> BTreeMap<Module, BTreeSet<Module>> {
    let sources = sources();
    let target = |from: &Module, path: &[String]| {
        let mut place = from.clone();
        for step in path {
            match step.as_str() {
                "crate" => place.clear(),
                "super" => drop(place.pop()),
                "self" => {}
                _ if sources.contains_key(&[&place[..], std::slice::from_ref(step)].concat()) => {
                    place.push(step.clone())
                }
                _ => break,
            }
        }
        (place != *from).then_some(place)
    };
    let of_file = |(module, mentions): (&Module, &Mentions)| {
        (
            module.clone(),
            mentions
                .paths
                .iter()
                .filter_map(|path| target(module, path))
                .collect(),
        )
    };
    sources.iter().map(of_file).collect()
}

/// The folders in the manual's table, from the top.
fn documented_order() -> Vec<Module> {
    let page = std::fs::read_to_string("docs/internals.md").unwrap();
    let table = page.split("| Folder |").nth(1).unwrap().lines().skip(2);
    table
        .map_while(|row| row.strip_prefix("| `")?.split('`').next())
        .map(|folder| folder.split('/').map(str::to_owned).collect())
        .collect()
}

#[test]
fn a_folder_imports_only_those_above_it() {
    let order = documented_order();
    let row = |module: &Module| {
        let rows = order.iter().positions(|folder| module.starts_with(folder));
        rows.max_by_key(|&row| order[row].len())
            .unwrap_or_else(|| panic!("{module:?} is in no folder of the table"))
    };
    let imports = imports();
    assert!(imports.values().flatten().count() > 300);
    for (module, targets) in &imports {
        for target in targets {
            assert!(
                !target.is_empty(),
                "{module:?} imports through the crate's root"
            );
            assert!(row(target) <= row(module), "{module:?} imports {target:?}");
        }
    }
}

#[test]
fn no_files_import_one_another_even_through_others() {
    let mut left = imports();
    // Files that import none of the others are taken away, until only cycles could remain.
    while let Some(leaf) = left
        .iter()
        .find(|(_, targets)| targets.iter().all(|target| !left.contains_key(target)))
    {
        left.remove(&leaf.0.clone());
    }
    let imported: BTreeSet<&Module> = left.values().flatten().collect();
    let on_cycles = left
        .keys()
        .filter(|module| imported.contains(module))
        .collect_vec();
    assert!(left.is_empty(), "a cycle is among {on_cycles:?}");
}

#[test]
fn no_two_types_share_a_name() {
    let sources = sources();
    let repeated = sources
        .values()
        .flat_map(|file| &file.types)
        .duplicates()
        .collect_vec();
    assert!(repeated.is_empty(), "{repeated:?}");
}

/// The places that test for one variant of `Scheme` or `Level`, and so would let a new one through.
#[derive(Default)]
struct VariantTests(Vec<&'static str>);

/// Whether some syntax names a variant of either.
fn names_a_variant(visit: impl FnOnce(&mut Mentions)) -> bool {
    let mut mentions = Mentions::default();
    visit(&mut mentions);
    mentions.paths.iter().any(|path| {
        matches!(&path[..], [.., ty, variant] if (ty == "Scheme" || ty == "Level")
            && variant.starts_with(char::is_uppercase)
            && variant.contains(char::is_lowercase))
    })
}

impl Visit<'_> for VariantTests {
    fn visit_expr(&mut self, expr: &syn::Expr) {
        use syn::{BinOp, Expr};
        let in_expr = |expr: &Expr| names_a_variant(|found| found.visit_expr(expr));
        let in_pattern = |pattern: &syn::Pat| names_a_variant(|found| found.visit_pat(pattern));
        let catches_all = |arm: &syn::Arm| arm.guard.is_none() && !in_pattern(&arm.pat);
        self.0.extend(match expr {
            Expr::Binary(test) if matches!(test.op, BinOp::Eq(_) | BinOp::Ne(_)) => {
                (in_expr(&test.left) || in_expr(&test.right)).then_some("a comparison")
            }
            Expr::MethodCall(call)
                if ["eq", "ne", "contains"]
                    .iter()
                    .any(|name| call.method == name) =>
            {
                (in_expr(&call.receiver) || call.args.iter().any(in_expr)).then_some("a comparison")
            }
            Expr::Let(test) => in_pattern(&test.pat).then_some("an `if let`"),
            Expr::Match(test) if test.arms.iter().any(|arm| in_pattern(&arm.pat)) => test
                .arms
                .iter()
                .any(catches_all)
                .then_some("a catch-all arm"),
            _ => None,
        });
        visit::visit_expr(self, expr);
    }

    fn visit_local(&mut self, local: &syn::Local) {
        self.0
            .extend(names_a_variant(|found| found.visit_pat(&local.pat)).then_some("a `let else`"));
        visit::visit_local(self, local);
    }

    fn visit_macro(&mut self, call: &syn::Macro) {
        let text = call.tokens.to_string();
        let is_test = call.path.is_ident("matches")
            && (text.contains("Scheme ::") || text.contains("Level ::"));
        self.0.extend(is_test.then_some("a `matches!`"));
    }
}

fn variant_tests(source: &str) -> Vec<&'static str> {
    let mut tests = VariantTests::default();
    tests.visit_file(&syn::parse_file(source).unwrap());
    tests.0
}

#[test]
fn no_test_of_a_design_lets_a_new_variant_through() {
    for body in [
        "scheme == Scheme::Fixed",
        "Some(Level::Blocked) != level",
        "levels.eq([Level::Blocked])",
        "matches!(level, Level::Blocked)",
        "if let Scheme::Fixed = scheme {}",
        "let Scheme::Fixed = scheme else { return };",
        "match scheme { Scheme::Fixed => 1, _ => 0 }",
        "match (scheme, n) { (Scheme::Fixed, _) => 1, (other, 1) => 0 }",
    ] {
        assert_eq!(
            variant_tests(&format!("fn f() {{ {body} }}")).len(),
            1,
            "{body}"
        );
    }
    for path in rust_files(Path::new("src")) {
        let found = variant_tests(&std::fs::read_to_string(&path).unwrap());
        assert!(found.is_empty(), "{path:?} has {found:?}");
    }
}
