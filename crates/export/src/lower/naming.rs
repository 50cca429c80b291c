//! Gives everything in a module a name that the target takes, and that means nothing else where it is used.

use std::collections::{BTreeSet, HashSet};

use crate::module::{ExprKind, Module, NameId, NameKind, Names, Stmt, visit_exprs};

/// `Naming` holds a target's rules for names.
pub struct Naming<'a> {
    /// This says whether the target keeps a word for itself. It must let some numbered form of each word pass.
    pub is_reserved: &'a dyn Fn(&str) -> bool,
    /// This says whether a local may have the name of a global that its function does not use.
    pub may_hide_globals: bool,
}

/// Makes `text` an identifier of every language: ASCII letters, digits and single underscores, starting with a letter.
pub fn identifier(text: &str) -> String {
    let words: Vec<&str> = text
        .split(|c: char| !c.is_ascii_alphanumeric())
        .filter(|word| !word.is_empty())
        .collect();
    let joined = words.join("_");
    match joined.chars().next() {
        None => "unnamed".to_owned(),
        Some(first)
            if first.is_ascii_digit()
                || joined.starts_with("gl_")
                || joined.starts_with("webgl_") =>
        {
            format!("v{joined}")
        }
        Some(_) if text.ends_with('_') => joined + "_",
        Some(_) => joined,
    }
}

/// Settles every name. The entry function and its parameters come first, then the controls, and then the user's names.
///
/// No two globals share a name, so overloads are told apart. No local hides another.
pub fn settle_names(module: &mut Module, naming: &Naming<'_>) {
    let Module {
        names, body, entry, ..
    } = module;
    let mut globals: Vec<NameId> = body.iter().filter_map(Stmt::declared_name).collect();
    globals.sort_by_key(|&name| {
        (
            name != entry.function,
            !matches!(names[name].kind, NameKind::Control | NameKind::Texture),
            names[name].span.is_none(),
        )
    });
    let mut taken: HashSet<String> = names
        .parameters(entry.function)
        .iter()
        .map(|&name| names[name].text.clone())
        .collect();
    let entry_parameters = taken.clone();
    settle(names, &globals, &mut taken, naming);
    taken.retain(|text| !entry_parameters.contains(text));

    for stmt in body.iter() {
        match stmt {
            Stmt::Struct(owner) => {
                let structs = globals
                    .iter()
                    .filter(|&&name| matches!(names[name].kind, NameKind::Struct(_)));
                let mut in_scope = structs.map(|&name| names[name].text.clone()).collect();
                let fields = names.fields(*owner).to_vec();
                settle(names, &fields, &mut in_scope, naming);
            }
            Stmt::Function(function, block) => {
                let mut in_scope = if naming.may_hide_globals {
                    needed_globals(names, &globals, block)
                } else {
                    taken.clone()
                };
                let parameters = names.parameters(*function).to_vec();
                settle(names, &parameters, &mut in_scope, naming);
                settle_block(names, block, in_scope, naming);
            }
            _ => {}
        }
    }
}

/// Gives the names of the structs, and of the other globals that `block` uses.
fn needed_globals(names: &Names, globals: &[NameId], block: &[Stmt]) -> HashSet<String> {
    let mut used = BTreeSet::new();
    visit_exprs(block, &mut |expr| {
        if let ExprKind::Variable(name) | ExprKind::Call(name, _) = expr.kind {
            used.insert(name);
        }
    });
    let needed = globals
        .iter()
        .filter(|&name| used.contains(name) || matches!(names[*name].kind, NameKind::Struct(_)));
    needed.map(|&name| names[name].text.clone()).collect()
}

/// A name is free again after the block that declares it. Within a block, the user's names are settled before firebox's.
fn settle_block(
    names: &mut Names,
    block: &[Stmt],
    mut in_scope: HashSet<String>,
    naming: &Naming<'_>,
) {
    let declared = || block.iter().filter_map(Stmt::declared_name);
    let own: HashSet<String> = declared()
        .filter(|&name| names[name].span.is_some())
        .map(|name| names[name].text.clone())
        .collect();
    for stmt in block {
        if let Some(name) = stmt.declared_name() {
            let is_added = names[name].span.is_none();
            let is_taken = |text: &str| in_scope.contains(text) || (is_added && own.contains(text));
            names[name].text = free_name(&names[name].text, &is_taken, naming);
            in_scope.insert(names[name].text.clone());
        }
        match stmt {
            Stmt::Loop { start, body, .. } => {
                let mut in_loop = in_scope.clone();
                let counters: Vec<NameId> = start.iter().filter_map(Stmt::declared_name).collect();
                settle(names, &counters, &mut in_loop, naming);
                settle_block(names, body, in_loop, naming);
            }
            _ => stmt
                .parts()
                .1
                .into_iter()
                .for_each(|inner| settle_block(names, inner, in_scope.clone(), naming)),
        }
    }
}

fn settle(names: &mut Names, group: &[NameId], taken: &mut HashSet<String>, naming: &Naming<'_>) {
    for &name in group {
        names[name].text = free_name(&names[name].text, &|text| taken.contains(text), naming);
        taken.insert(names[name].text.clone());
    }
}

fn free_name(wanted: &str, is_taken: &dyn Fn(&str) -> bool, naming: &Naming<'_>) -> String {
    let wanted = identifier(wanted);
    let stem = wanted.trim_end_matches('_');
    let marked = (naming.is_reserved)(&wanted).then(|| format!("{stem}_"));
    let numbered = (2..).map(|number| format!("{stem}_{number}"));
    let mut candidates = [wanted.clone()].into_iter().chain(marked).chain(numbered);
    let free = candidates.find(|text| !is_taken(text) && !(naming.is_reserved)(text));
    free.expect("the numbers do not run out")
}
