//! Reports the values that a shader assigns, returns, tests and is given.

use std::ops::Range;

use firebox_glsl::syntax::{Declarator, ExpressionId, ExpressionKind};
use firebox_glsl::{Shape, SymbolId, Type};

use super::instrumenter::{Instrumenter, Mode, Probe};
use super::places::{leaves, root_symbol, selections, targets};
use super::runtime;
use super::site::{SiteKind, StepKind};

/// A trace shows only so many parts of a struct or an array.
const MOST_LEAVES: usize = 16;
/// The indices of one path that a record has room for.
const MOST_INDICES: usize = 3;

/// Something that can be read again with no side effect.
pub(super) struct Path {
    pub code: String,
    /// This is the name that a site shows.
    pub name: String,
    pub value_type: Type,
    /// These globals hold the indices that are known only at run time.
    pub indices: Vec<String>,
}

impl Instrumenter<'_> {
    /// Says whether this mode reports the values of `variable`, or for `None`, other values.
    pub(super) fn watches(&self, variable: Option<SymbolId>) -> bool {
        match self.mode {
            Mode::Lines | Mode::Trace => true,
            Mode::Variable(wanted) => variable == Some(wanted),
            Mode::Probe(_) | Mode::Check | Mode::Profile => false,
        }
    }

    /// Writes the start of a call that reports a value of `shape` from `site`, and gives that value back.
    pub(super) fn report_call(&mut self, site: usize, shape: Shape) -> String {
        let body = if self.is_tracing() {
            runtime::trace_body(shape, self.is_in_entry_function)
        } else {
            runtime::value_body(shape)
        };
        let function = self.helper(
            shape,
            format!("(int site, {shape} value) {{ {body} return value; }}"),
        );
        let number = if matches!(self.mode, Mode::Variable(_)) {
            0
        } else {
            site
        };
        format!("{function}({number}, ")
    }

    /// Writes the statement that works out `probe` and keeps its value.
    pub(super) fn probe_statement(&mut self, probe: &Probe) -> String {
        let shape = probe.shape;
        let call = self.report_call(0, probe.shape);
        let value = format!("{shape} firebox_value = ({});", probe.expression);
        format!(
            "{{ {} {value} {} {call}firebox_value); }}",
            probe.before, probe.after
        )
    }

    /// Reports a numeric `value` on its way, as a step at `tokens`.
    fn report_in_passing(&mut self, value: ExpressionId, tokens: Range<usize>, kind: SiteKind) {
        if let SiteKind::Value { shape, .. } = kind {
            let site = self.add_site(tokens, kind);
            let call = self.report_call(site, shape);
            self.wraps
                .wrap(self.tree[value].range.clone(), call + "(", "))");
        }
    }

    /// Expressions that report what `path` holds, each followed by `separator`.
    pub(super) fn report(
        &mut self,
        path: &Path,
        tokens: Range<usize>,
        step: StepKind,
        separator: &str,
    ) -> String {
        let mut code = String::new();
        if !path.indices.is_empty() && self.is_tracing() {
            let index = |n: usize| path.indices.get(n).map_or("0", String::as_str);
            code += &format!(
                "firebox_note_indices(vec3({}, {}, {})){separator}",
                index(0),
                index(1),
                index(2)
            );
        }
        let most = if self.is_tracing() { MOST_LEAVES } else { 1 };
        for leaf in leaves(self.tree, &path.value_type, self.sources, most) {
            let kind = SiteKind::Value {
                step,
                name: format!("{}{}", path.name, leaf.name),
                shape: leaf.shape,
            };
            let site = self.add_site(tokens.clone(), kind);
            code += &format!(
                "{}{}{}){separator}",
                self.report_call(site, leaf.shape),
                path.code,
                leaf.code
            );
        }
        code
    }

    /// Gives the path of a whole variable.
    pub(super) fn variable_path(&self, symbol: SymbolId) -> Path {
        let symbol = &self.tree[symbol];
        Path {
            code: symbol.name.to_string(),
            name: self.written(symbol.token).to_owned(),
            value_type: symbol.value_type.clone(),
            indices: Vec::new(),
        }
    }

    /// Finds what to report of a write to `target`: in a trace the whole vector, even if a swizzle was
    /// assigned, and for one variable all of that.
    fn target_path(&mut self, target: ExpressionId) -> Option<Path> {
        let tree = self.tree;
        let chain = selections(tree, target);
        let length = match self.mode {
            Mode::Variable(_) => 1,
            Mode::Trace => {
                1 + chain
                    .iter()
                    .position(|&part| tree.type_of(part).numeric().is_some())
                    .unwrap_or(chain.len())
            }
            _ => chain.len(),
        };
        let chain = &chain[..length.min(chain.len())];
        let root = tree[*chain.first()?].range.start;
        let mut path = Path {
            code: tree.token(root).text.to_string(),
            name: self.written(root).to_owned(),
            value_type: tree.type_of(*chain.last()?).clone(),
            indices: Vec::new(),
        };
        for &part in &chain[1..] {
            if let ExpressionKind::Index(_, index) = tree[part].kind {
                self.add_index(&mut path, index);
            } else {
                let field = tree[part].range.end - 1;
                path.code += &format!(".{}", tree.token(field).text);
                path.name += &format!(".{}", self.written(field));
            }
        }
        Some(path)
    }

    /// An index is worked out once, so one that is no constant is kept in a global on its way.
    fn add_index(&mut self, path: &mut Path, index: ExpressionId) {
        if let Some(&[constant]) = self.tree.value(index).as_deref() {
            path.code += &format!("[{constant}]");
            path.name += &format!("[{constant}]");
            return;
        }
        let kept = self.temporary(&Type::INT).unwrap_or_default();
        self.wraps.wrap(
            self.tree[index].range.clone(),
            format!("({kept} = int(("),
            ")))",
        );
        path.code += &format!("[{kept}]");
        path.name += if path.indices.len() < MOST_INDICES {
            "[]"
        } else {
            "[?]"
        };
        path.indices.push(kept);
    }

    /// Reports what `id` itself writes to, if anything.
    pub(super) fn writes(&mut self, id: ExpressionId) {
        let tree = self.tree;
        let range = tree[id].range.clone();
        let mut reports = String::new();
        for target in targets(tree, id) {
            if !self.watches(root_symbol(tree, target)) || !self.is_users(&tree[target].range) {
                continue;
            }
            let Some(path) = self.target_path(target) else {
                continue;
            };
            let gives_new_value = matches!(
                tree[id].kind,
                ExpressionKind::Assignment { .. } | ExpressionKind::Prefix(..)
            );
            if let Type::Numeric(shape) = path.value_type
                && gives_new_value
                && path.indices.is_empty()
                && tree[target].range.len() == 1
            {
                let step = StepKind::Assign;
                let name = path.name;
                return self.report_in_passing(id, range, SiteKind::Value { step, name, shape });
            }
            reports += &self.report(&path, range.clone(), StepKind::Assign, ", ");
        }
        if !reports.is_empty() {
            self.follow_with(id, &reports);
        }
    }

    /// Runs `reports` just after `id`, whose value stays the same.
    pub(super) fn follow_with(&mut self, id: ExpressionId, reports: &str) {
        let range = self.tree[id].range.clone();
        // Reading the target again would do for the value, but drivers differ in when they read.
        match self.temporary(self.tree.type_of(id)) {
            Some(kept) => self.wraps.wrap(
                range,
                format!("({kept} = ("),
                &format!("), {reports} {kept})"),
            ),
            None => self
                .wraps
                .wrap(range, "(", &format!(", {reports} firebox_nothing())")),
        }
    }

    /// Reports a declared variable. What cannot be reported in passing is given as statements to follow it.
    pub(super) fn declared(&mut self, declarator: &Declarator, is_const: bool) -> String {
        let symbol = self.tree.meaning(declarator.name()).symbol();
        let (Some(symbol), Some(value)) = (symbol, declarator.initialiser) else {
            return String::new();
        };
        if !self.watches(Some(symbol)) || !self.is_users(&declarator.range) {
            return String::new();
        }
        let path = self.variable_path(symbol);
        let tokens = declarator.range.clone();
        let step = StepKind::Assign;
        let is_list = matches!(self.tree[value].kind, ExpressionKind::List(_));
        match path.value_type {
            Type::Numeric(shape) if !is_const && !is_list => {
                let name = path.name;
                self.report_in_passing(value, tokens, SiteKind::Value { step, name, shape });
                String::new()
            }
            _ => self.report(&path, tokens, step, ";"),
        }
    }

    /// `keyword` is the token that the statement starts with.
    pub(super) fn tested(&mut self, condition: ExpressionId, keyword: usize) {
        let tokens = keyword..self.tree[condition].range.end;
        if let Some(shape) = self.tree.type_of(condition).numeric()
            && self.watches(None)
            && self.is_users(&tokens)
        {
            let step = StepKind::Branch;
            let name = String::new();
            self.report_in_passing(condition, tokens, SiteKind::Value { step, name, shape });
        }
    }

    /// False if the value cannot be reported.
    pub(super) fn returned(
        &mut self,
        value: ExpressionId,
        result: &Type,
        tokens: Range<usize>,
    ) -> bool {
        let step = StepKind::Return;
        let name = String::new();
        let sites = self.sites.len();
        if let Type::Numeric(shape) = *result {
            self.report_in_passing(value, tokens, SiteKind::Value { step, name, shape });
        } else if let Some(code) = self.temporary(result) {
            let path = Path {
                code,
                name,
                value_type: result.clone(),
                indices: Vec::new(),
            };
            let reports = self.report(&path, tokens, step, ", ");
            let kept = &path.code;
            self.wraps.wrap(
                self.tree[value].range.clone(),
                format!("({kept} = ("),
                &format!("), {reports} {kept})"),
            );
        }
        let last = self.sites[sites..].last_mut();
        last.map(|site| site.ends_call = true).is_some()
    }
}
