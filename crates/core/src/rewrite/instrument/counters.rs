//! Counts the runs of statements. Those that always run together share a counter.

use std::ops::Range;

use firebox_glsl::syntax::{StatementId, StatementKind};

use super::instrumenter::{Instrumenter, Mode};
use super::site::SiteKind;

impl Instrumenter<'_> {
    /// Gives the statement to put before each of a run of statements, which is mostly none.
    pub(super) fn count_statements(
        &mut self,
        statements: &[StatementId],
        discards: bool,
    ) -> Vec<String> {
        let mut code = vec![String::new(); statements.len()];
        if !matches!(self.mode, Mode::Profile) {
            return code;
        }
        let tree = self.tree;
        let ends_run = |id: StatementId| {
            let tokens = tree[id].range.clone();
            let mut words = tree.tokens()[tokens.clone()].iter();
            let may_jump =
                words.any(|word| word.is_any(&["return", "break", "continue", "discard"]));
            may_jump || (discards && tree.callees(tokens).next().is_some())
        };
        let is_label = |id: StatementId| matches!(tree[id].kind, StatementKind::Case(_));
        let mut start = 0;
        for run in statements
            .chunk_by(|&last, &next| !ends_run(last) && !is_label(last) && !is_label(next))
        {
            let is_counted = |id: &&StatementId| {
                let has_no_work = matches!(
                    tree[**id].kind,
                    StatementKind::Block(_) | StatementKind::Empty | StatementKind::Case(_)
                );
                !has_no_work && self.is_users(&tree[**id].range)
            };
            let counted: Vec<Range<usize>> = run
                .iter()
                .filter(is_counted)
                .map(|&id| tree[id].range.clone())
                .collect();
            if !counted.is_empty() {
                code[start] = self.counter(counted) + ";";
            }
            start += run.len();
        }
        code
    }

    /// Writes the call of a new counter for some statements.
    pub(super) fn counter(&mut self, statements: Vec<Range<usize>>) -> String {
        let counter = self.counters.len();
        let weight = statements.len();
        self.counters.push(weight);
        for tokens in statements {
            self.add_site(tokens, SiteKind::Counted(counter));
        }
        format!("firebox_count({counter}, {weight}.0)")
    }
}
