//! Turns an expression that the user typed into code that can stand at a place in a pass.

use std::collections::BTreeSet;
use std::ops::Range;

use firebox_core::hosts::common::names;
use firebox_core::rewrite::instrument::{
    Probe, ProbePlace, entry_function, leaves, written_roots, written_text,
};
use firebox_core::rewrite::modernise::OLD_FUNCTIONS;
use firebox_core::sketch::{Feed, Language, Pass};
use firebox_glsl::diagnostic::{Code, Diagnostic, Failure, closest};
use firebox_glsl::preprocess::expand_after;
use firebox_glsl::syntax::ExpressionId;
use firebox_glsl::{
    Grammar, Meaning, Problem, ProblemKind, Shape, Sources, Span, Symbol, SymbolId, SymbolKind,
    Token, Tree, Type, generated, generated_at,
};

use super::locate::bodies_reached_from;

/// An expression may change at most this many scalars, vectors and matrices, which are put back after it.
const MOST_SAVED: usize = 1024;

/// An expression for one place in one pass.
pub(super) struct ProbeRequest<'a> {
    pub text: &'a str,
    pub pass: &'a Pass,
    pub sources: &'a Sources,
    pub place: ProbePlace,
    /// Errors point at this line, and the macros are those that hold there.
    pub line: Option<Span>,
}

/// The pass's code with the expression in it, checked.
struct Checked {
    tree: Tree,
    expression: ExpressionId,
}

impl ProbeRequest<'_> {
    /// Makes the probe, and the feeds of any host's names that the shader itself does not use.
    pub fn build(&self) -> Result<(Probe, Vec<Feed>), Failure> {
        let tokens = self.tokens()?;
        let (header, feeds) = self.host_uniforms(&tokens);
        let Checked { tree, expression } = self.check(&header, &tokens)?;
        let mut probe = Probe {
            place: self.place,
            expression: spelled_out(&tree, expression),
            shape: self.shape(&tree, expression)?,
            header,
            footer: String::new(),
            before: String::new(),
            after: String::new(),
        };
        self.undo_side_effects(&tree, tree[expression].range.clone(), &mut probe);
        Ok((probe, feeds))
    }

    fn error(&self, message: impl std::fmt::Display) -> Diagnostic {
        Diagnostic::error(Code::CannotShow, message).at(self.sources.place(self.line))
    }

    /// Finds the token before which the expression's names are looked up.
    fn position(&self) -> usize {
        let tree = &self.pass.fragment.tree;
        match self.place {
            ProbePlace::Before(id) => tree[id].range.start,
            ProbePlace::After(id) => tree[id].range.end - 1,
            ProbePlace::End => tree.tokens().len(),
        }
    }

    /// Gives the expression with its macros expanded, and with the names that the code has by now.
    fn tokens(&self) -> Result<Vec<Token>, Failure> {
        let macros = self.pass.macros.at(self.line);
        let mut tokens = expand_after(generated_at(self.text, self.line), &macros, self.sources)?;
        if tokens.iter().any(|token| token.is("{"))
            || Tree::parse_expression(tokens.clone()).is_none()
        {
            return Err(self
                .error(format!("`{}` is not an expression", self.text))
                .into());
        }
        for index in 0..tokens.len() {
            let is_field = index > 0 && tokens[index - 1].is(".");
            let is_called = tokens.get(index + 1).is_some_and(|next| next.is("("));
            if let Some(name) = self.current_name(&tokens[index], is_field, is_called) {
                tokens[index] = tokens[index].respelled(name);
            }
        }
        Ok(tokens)
    }

    fn current_name(&self, word: &Token, is_field: bool, is_called: bool) -> Option<String> {
        let tree = &*self.pass.fragment.tree;
        let position = self.position();
        let fits = |symbol: &&Symbol| match symbol.kind {
            SymbolKind::Field { .. } => is_field,
            SymbolKind::Variable { .. } => {
                !is_field && !is_called && symbol.scope.contains(&position)
            }
            _ => is_called && symbol.scope.contains(&position),
        };
        let uses = tree
            .words()
            .filter(|(_, token, _)| word.is(written_text(token, self.sources)));
        let symbols = uses.filter_map(|(.., meaning)| Some(&tree[meaning.symbol()?]));
        if let Some(nearest) = symbols.filter(fits).max_by_key(|symbol| symbol.scope.start) {
            return Some(nearest.name.to_string());
        }
        let function = match self.pass.fragment.language {
            Language::Es100 => word.is("texture").then_some("texture2D"),
            _ => OLD_FUNCTIONS
                .iter()
                .find(|(old, _)| word.is(old))
                .map(|(_, new)| *new),
        };
        function.filter(|_| is_called).map(str::to_owned)
    }

    fn host_uniforms(&self, tokens: &[Token]) -> (String, Vec<Feed>) {
        let tree = &self.pass.fragment.tree;
        let words: BTreeSet<&str> = tokens.iter().map(|token| token.text.as_str()).collect();
        let mut header = String::new();
        let mut feeds = Vec::new();
        for name in words
            .into_iter()
            .filter(|name| tree.symbols_named(name).is_empty())
        {
            if let Some((builtin, shape)) = names::builtin(name) {
                header += &format!("uniform {};", shape.declare(name));
                feeds.push(Feed::builtin(name, shape, builtin));
            }
        }
        (header, feeds)
    }

    /// Checks by desktop GLSL's rules, whatever the language: `x * 2` is plain enough.
    fn check(&self, header: &str, expression: &[Token]) -> Result<Checked, Failure> {
        let original = &*self.pass.fragment.tree;
        let code = original.tokens();
        let end = original.tokens().len();
        let (start, split, end, opening) = match self.place {
            ProbePlace::Before(id) => (
                original[id].range.start,
                original[id].range.start,
                original[id].range.end,
                "{",
            ),
            ProbePlace::After(id) => (
                original[id].range.start,
                original[id].range.end,
                original[id].range.end,
                "{",
            ),
            ProbePlace::End => (end, end, end, "void firebox_end() {"),
        };
        let before = [
            &generated(header),
            &code[..start],
            &generated(opening),
            &code[start..split],
            &generated("("),
        ]
        .concat();
        let range = before.len()..before.len() + expression.len();
        let tokens = [
            &before,
            expression,
            &generated(");"),
            &code[split..end],
            &generated("}"),
            &code[end..],
        ]
        .concat();
        let tree = Tree::parse(tokens, Grammar::Desktop);
        if let Some(problem) = tree
            .problems()
            .iter()
            .find(|problem| range.contains(&problem.token))
        {
            return Err(self.explain(&tree, *problem).into());
        }
        let whole = tree
            .syntax()
            .expression_ids()
            .rfind(|&id| tree[id].range == range);
        let expression = whole.ok_or_else(|| self.error("no expression can stand here"))?;
        Ok(Checked { tree, expression })
    }

    fn explain(&self, tree: &Tree, problem: Problem) -> Diagnostic {
        let word = &tree.token(problem.token).text;
        if problem.kind == ProblemKind::Undeclared {
            return self.out_of_scope(tree, problem.token);
        }
        let cause = problem.kind.describe(word);
        self.error(format!("cannot work out `{}`: {cause}", self.text))
    }

    fn out_of_scope(&self, tree: &Tree, token: usize) -> Diagnostic {
        let name = tree.token(token).text.as_str();
        let own = || {
            tree.symbols()
                .map(|(_, symbol)| symbol)
                .filter(|symbol| !tree.token(symbol.token).is_generated())
        };
        let written = |symbol: &Symbol| written_text(tree.token(symbol.token), self.sources);
        let same_name = own().filter(|symbol| symbol.is_variable() && written(symbol) == name);
        let nearest = same_name.min_by_key(|symbol| symbol.token.abs_diff(token));
        if let Some(span) = nearest.and_then(|symbol| tree.token(symbol.token).span) {
            let source = &self.sources[span.file];
            let line = source.line_number(span.range().start);
            let is_same_file = self.line.map_or(self.pass.file, |line| line.file) == span.file;
            let file = source
                .pass
                .clone()
                .unwrap_or_else(|| source.path.display().to_string());
            let place = if is_same_file {
                line.to_string()
            } else {
                format!("{file}:{line}")
            };
            let error = self.error(format!("`{name}` is not in scope here"));
            return error.hint(format!(
                "it is declared on line {line}: try `{}@{place}`",
                self.text
            ));
        }
        // With no line, a name may also be any variable of the entry function.
        let entry =
            entry_function(tree).and_then(|entry| Some(entry.name..tree[entry.body?].range.end));
        let is_of_entry = |symbol: &Symbol| {
            self.line.is_none()
                && entry
                    .as_ref()
                    .is_some_and(|entry| entry.contains(&symbol.token))
        };
        let mut in_scope: Vec<&Symbol> = own()
            .filter(|symbol| symbol.scope.contains(&token) || is_of_entry(symbol))
            .collect();
        let error = self.error(format!("nothing here is called `{name}`"));
        if let Some(likely) = closest(name, in_scope.iter().map(|symbol| written(symbol))) {
            return error.hint(format!("did you mean `{likely}`?"));
        }
        in_scope.retain(|symbol| symbol.is_variable());
        let nearest: Vec<&str> = in_scope
            .iter()
            .rev()
            .take(8)
            .map(|symbol| written(symbol))
            .collect();
        if nearest.is_empty() {
            return error;
        }
        error.hint(format!("the nearest variables are: {}", nearest.join(", ")))
    }

    fn shape(&self, tree: &Tree, expression: ExpressionId) -> Result<Shape, Failure> {
        let value_type = tree.type_of(expression);
        if let Type::Numeric(shape) = value_type {
            return Ok(*shape);
        }
        let error = self.error(format!(
            "`{}` is not a number, a vector or a matrix",
            self.text
        ));
        Err(match leaves(tree, value_type, self.sources, 1).first() {
            Some(leaf) => error.hint(format!("try `{}{}`", self.text, leaf.name)),
            None => error,
        }
        .into())
    }

    /// Saves whatever the expression, or a function that it calls, writes to, and puts it back.
    fn undo_side_effects(&self, tree: &Tree, expression: Range<usize>, probe: &mut Probe) {
        let mut written: BTreeSet<SymbolId> =
            written_roots(tree, &expression).into_iter().collect();
        for body in bodies_reached_from(tree, expression).iter().skip(1) {
            written.extend(
                written_roots(tree, body)
                    .into_iter()
                    .filter(|&id| tree[id].is_global),
            );
        }
        let parts = written.iter().flat_map(|&id| {
            let leaves = leaves(tree, &tree[id].value_type, self.sources, MOST_SAVED);
            leaves.into_iter().map(move |leaf| (&tree[id], leaf))
        });
        let mut save = "firebox_was_stopped = firebox_stopped;".to_owned();
        let mut restore = "firebox_stopped = firebox_was_stopped;".to_owned();
        probe.header += "bool firebox_was_stopped; void firebox_save(); void firebox_restore();";
        for (number, (variable, leaf)) in parts.enumerate() {
            let part = format!("{}{}", variable.name, leaf.code);
            let copy = format!("firebox_saved{number}");
            probe.header += &format!("{} {copy};", leaf.shape);
            // A local may hide a global here, so those are saved by functions of their own.
            let (before, after) = if variable.is_global {
                (&mut save, &mut restore)
            } else {
                (&mut probe.before, &mut probe.after)
            };
            *before += &format!("{copy} = {part};");
            *after += &format!("{part} = {copy};");
        }
        probe.before += "firebox_save();";
        probe.after += "firebox_restore();";
        probe.footer =
            format!("void firebox_save() {{ {save} }} void firebox_restore() {{ {restore} }}");
    }
}

/// The expression as text, with its implicit conversions written out.
fn spelled_out(tree: &Tree, whole: ExpressionId) -> String {
    let range = tree[whole].range.clone();
    let word = |token: usize| match tree.token(token).text.as_str() {
        "gl_FragCoord" if tree.meaning(token) == Meaning::BuiltinVariable => {
            "firebox_coord".to_owned()
        }
        text => text.to_owned(),
    };
    let mut words: Vec<String> = range.clone().map(word).collect();
    for part in tree.syntax().parts(whole) {
        if let Some((scalar, shape)) = tree.conversion(part).zip(tree.type_of(part).numeric()) {
            let first = tree[part].range.start - range.start;
            let last = tree[part].range.end - 1 - range.start;
            words[first] = format!("{}({}", Shape { scalar, ..shape }, words[first]);
            words[last].push(')');
        }
    }
    words.join(" ")
}
