//! Finds reads of locals and `out` arguments that have not been given a value.
//!
//! Each such variable has a global `vec4` that is 1 for every component that is still unset.

use std::collections::{HashMap, HashSet};

use firebox_glsl::syntax::{BinaryOperator, ExpressionId, ExpressionKind};
use firebox_glsl::{SymbolId, swizzle};

use super::instrumenter::Instrumenter;
use super::operation::Operation;
use super::places::{root_symbol, selections, targets};

impl Instrumenter<'_> {
    /// Writes the statement that marks a new variable as unset. It is empty for one that is not followed.
    pub(super) fn start_unset(&mut self, variable: SymbolId) -> String {
        let symbol = &self.tree[variable];
        let Some(shape) = symbol
            .value_type
            .numeric()
            .filter(|_| !self.tree.token(symbol.token).is_generated())
        else {
            return String::new();
        };
        let flags = self.new_name();
        self.globals += &format!("vec4 {flags} = vec4(0.0);");
        let statement = format!("{flags} = {};", mask(0..shape.rows));
        self.unset_flags.insert(variable, flags);
        statement
    }

    /// Tests the reads in `whole` that are only reads. It must come before anything else wraps them.
    pub(super) fn check_reads(&mut self, whole: ExpressionId) {
        if self.sets_to_zero(whole) {
            return;
        }
        let tree = self.tree;
        let written = tree
            .syntax()
            .parts(whole)
            .flat_map(|part| targets(tree, part));
        let written: HashSet<ExpressionId> = written
            .filter_map(|target| selections(tree, target).first().copied())
            .collect();
        // For each name that is selected from, the selection that is nearest to it.
        let chains = tree
            .syntax()
            .parts(whole)
            .map(|part| selections(tree, part));
        let selected: HashMap<ExpressionId, ExpressionId> = chains
            .filter_map(|chain| Some((*chain.first()?, *chain.get(1)?)))
            .collect();
        for part in tree.syntax().parts(whole) {
            let place = selected.get(&part).copied().unwrap_or(part);
            if tree[part].kind == ExpressionKind::Name
                && !written.contains(&part)
                && self.picked_components(place).is_some()
                && let Some(test) = self.read_test(place)
            {
                self.wraps
                    .wrap(tree[part].range.clone(), format!("({test}, "), ")");
            }
        }
    }

    /// Marks what `id` writes to as set, after testing it if the old value is read.
    pub(super) fn check_writes(&mut self, id: ExpressionId) {
        let tree = self.tree;
        for target in targets(tree, id) {
            let Some((flags, components)) = self.components(target) else {
                continue;
            };
            if let Some(callees) = self.flags_of_parameter(id, target) {
                // What the function has left unset is unset here too.
                self.follow_with(id, &format!("{flags} = {callees}, "));
                continue;
            }
            let mark = format!("{flags} *= 1.0 - {components}");
            match tree[id].kind {
                ExpressionKind::Assignment {
                    operator: None,
                    value,
                    ..
                } => {
                    // The value comes first, since it may read the variable.
                    let Some(shape) = tree.type_of(target).numeric() else {
                        continue;
                    };
                    let rest = format!(
                        "({shape} value, inout vec4 flags, vec4 components) {{ flags *= 1.0 - components; return value; }}"
                    );
                    let function = self.helper(shape, rest);
                    self.wraps.wrap(
                        tree[value].range.clone(),
                        function + "(",
                        &format!(", {flags}, {components})"),
                    );
                }
                _ if matches!(tree[id].kind, ExpressionKind::Call(_)) || self.sets_to_zero(id) => {
                    self.wraps
                        .wrap(tree[id].range.clone(), format!("({mark}, "), ")");
                }
                _ => {
                    if let Some(test) = self.read_test(target) {
                        self.wraps
                            .wrap(tree[id].range.clone(), format!("({test}, {mark}, "), ")");
                    }
                }
            }
        }
    }

    /// Says whether `id` is `x -= x` or `x *= 0.0`, which authors write knowingly, to save characters.
    fn sets_to_zero(&self, id: ExpressionId) -> bool {
        let tree = self.tree;
        let ExpressionKind::Assignment {
            operator: Some(operator),
            target,
            value,
        } = tree[id].kind
        else {
            return false;
        };
        let words = |part: ExpressionId| {
            tree.tokens()[tree[part].range.clone()]
                .iter()
                .map(|token| &token.text)
        };
        match operator {
            BinaryOperator::Subtract => words(target).eq(words(value)),
            BinaryOperator::Multiply => tree
                .value(value)
                .is_some_and(|numbers| numbers.iter().all(|&number| number == 0.0)),
            _ => false,
        }
    }

    /// Writes an expression that reports a read of `place` if it is unset. Later reads are then let pass.
    fn read_test(&mut self, place: ExpressionId) -> Option<String> {
        let (flags, components) = self.components(place)?;
        let tree = self.tree;
        let tokens = self.tree[place].range.clone();
        let variable = root_symbol(tree, place).filter(|_| self.is_users(&tokens))?;
        let operation = Operation::Unset {
            name: self.written(tree[variable].token).into(),
            is_argument: tree.is_qualified(variable, "out"),
        };
        let fault = self.add_fault(tokens, operation);
        Some(format!("firebox_read({fault}, {flags}, {components})"))
    }

    /// Finds the flags of the variable that `place` is part of, and which components that part is.
    fn components(&self, place: ExpressionId) -> Option<(String, String)> {
        let tree = self.tree;
        let flags = self.unset_flags.get(&root_symbol(tree, place)?)?.clone();
        let picked = self
            .picked_components(place)
            .unwrap_or_else(|| (0..4).collect());
        Some((flags, mask(picked)))
    }

    /// `None` if an index picks one that is known only at run time.
    fn picked_components(&self, place: ExpressionId) -> Option<Vec<usize>> {
        let tree = self.tree;
        match selections(tree, place)[..] {
            [_, part, ..] => match tree[part].kind {
                ExpressionKind::Index(base, _) if tree.type_of(base).numeric()?.columns > 1 => {
                    Some((0..4).collect())
                }
                ExpressionKind::Index(_, index) => {
                    Some(vec![(*tree.value(index)?.first()? as usize).min(3)])
                }
                _ => swizzle(&tree.token(tree[part].range.end - 1).text, 4),
            },
            _ => Some((0..4).collect()),
        }
    }

    /// Finds the flags of the `out` parameter that `call` gives the whole variable `argument` to.
    fn flags_of_parameter(&self, call: ExpressionId, argument: ExpressionId) -> Option<&String> {
        let tree = self.tree;
        let ExpressionKind::Call(arguments) = &tree[call].kind else {
            return None;
        };
        let position = arguments
            .iter()
            .position(|&each| each == argument && tree[each].kind == ExpressionKind::Name)?;
        let parameter = *tree
            .parameters(tree.meaning(tree[call].range.start).symbol()?)
            .get(position)?;
        self.unset_flags.get(
            &tree
                .meaning(tree[parameter].declarators.first()?.name())
                .symbol()?,
        )
    }
}

fn mask(components: impl IntoIterator<Item = usize>) -> String {
    let mut flags = ["0.0"; 4];
    for component in components {
        flags[component] = "1.0";
    }
    format!("vec4({})", flags.join(", "))
}
