//! Declarations and types as text, and the comments that go with them.

use std::ops::Range;

use firebox_glsl::syntax::Function;
use firebox_glsl::{Scalar, Span, SymbolId, SymbolKind, Token, Tree, Type};

use super::index::{Index, IndexedPass};
use super::signature::SignatureText;

/// Code is cut at this length.
const MOST_CHARACTERS: usize = 400;

/// Writes tokens on one line, spaced as they were written.
pub(super) fn joined(tokens: &[Token]) -> String {
    let mut text = String::new();
    for (index, token) in tokens.iter().enumerate() {
        let earlier = index.checked_sub(1).map(|earlier| &tokens[earlier]);
        let needs_space = |earlier: &Token| {
            let is_spaced = token.spaced && !earlier.is("(") && !token.is_any(&[")", ","]);
            is_spaced || earlier.is(",") || (earlier.is_word() && token.is_word())
        };
        if earlier.is_some_and(needs_space) {
            text.push(' ');
        }
        if text.len() > MOST_CHARACTERS {
            return text + "…";
        }
        text += &token.text;
    }
    text
}

fn code(tree: &Tree, tokens: Range<usize>) -> String {
    joined(&tree.tokens()[tokens])
}

/// Writes a type as GLSL does, or `?` for one that is not known.
pub(super) fn type_name(tree: &Tree, value_type: &Type) -> String {
    match value_type {
        Type::Unknown => "?".into(),
        Type::Void => "void".into(),
        Type::Numeric(shape) => shape.to_string(),
        Type::Opaque(name) => name.to_string(),
        Type::Struct(id) => tree[*id].name.to_string(),
        Type::Array(element, Some(length)) => format!("{}[{length}]", type_name(tree, element)),
        Type::Array(element, None) => format!("{}[]", type_name(tree, element)),
    }
}

/// Finds the definition of a function, or else its prototype.
pub(super) fn function_of(tree: &Tree, symbol: SymbolId) -> Option<&Function> {
    if !tree[symbol].is_function() {
        return None;
    }
    let functions = tree.functions().map(|(_, function)| function);
    let own = functions.filter(|function| tree.meaning(function.name).symbol() == Some(symbol));
    own.max_by_key(|function| function.body.is_some())
}

/// Gives the heading of `function`, with no help.
pub(super) fn signature(tree: &Tree, function: &Function) -> SignatureText {
    let ranges = function.parameters.iter().map(|&id| tree[id].range.clone());
    SignatureText {
        start: code(tree, tree[function.result].range.start..function.name + 1),
        parameters: ranges.map(|range| code(tree, range)).collect(),
        text: String::new(),
    }
}

/// Writes one line of GLSL that declares `symbol`, with its value if it is a constant.
pub(super) fn declaration(tree: &Tree, symbol: SymbolId) -> String {
    let own = &tree[symbol];
    if let Some(function) = function_of(tree, symbol) {
        return signature(tree, function).label();
    }
    let Some((declared, declarator)) = tree.declaration_of(symbol) else {
        let field = |&field: &SymbolId| format!(" {};", declaration(tree, field));
        let fields: String = own.fields().iter().map(field).collect();
        return format!("struct {} {{{fields} }}", own.name);
    };
    let qualifiers = code(tree, declared.qualifiers.clone());
    let typed = format!("{} {}", type_name(tree, &own.value_type), own.name);
    let text = format!("{qualifiers} {typed}").trim_start().to_owned();
    let value = match &own.kind {
        SymbolKind::Variable { value, .. } => value.as_ref(),
        _ => None,
    };
    let value = value.and_then(|numbers| constant(&own.value_type, numbers));
    let is_fixed = tree.has_qualifier(declared, "const") || tree.has_qualifier(declared, "uniform");
    let initialiser = declarator.initialiser.filter(|_| is_fixed);
    let written = initialiser.map(|value| code(tree, tree[value].range.clone()));
    match value.or(written) {
        Some(value) => format!("{text} = {value}"),
        None => text,
    }
}

/// Writes a scalar, a vector or a matrix as a literal.
pub(super) fn constant(value_type: &Type, numbers: &[f64]) -> Option<String> {
    let shape = value_type.numeric()?;
    let fits = shape.count() == numbers.len() && shape.scalar != Scalar::Double;
    fits.then(|| shape.literal(numbers))
}

/// Gives what the comments say of `symbol`, and what the host does if the name is its own.
pub(super) fn documentation(index: &Index, pass: &IndexedPass, symbol: SymbolId) -> String {
    let tree = &pass.tree;
    let own = &tree[symbol];
    let name = function_of(tree, symbol).map_or(own.token, |function| function.name);
    let is_hosts = tree.token(name).is_generated()
        || tree.is_qualified(symbol, "uniform")
        || tree.is_qualified(symbol, "varying");
    let host = pass.host_name(&own.name).filter(|_| is_hosts);
    let help = host.map(|host| host.help.to_owned());
    let mut parameters = tree.functions().flat_map(|(_, each)| &each.parameters);
    let is_parameter = parameters.any(|&each| tree[each].range.contains(&name));
    let span = tree.token(name).span.filter(|_| !is_parameter);
    let comment = span.and_then(|span| comment_for(index, span));
    Vec::from_iter(comment.into_iter().chain(help)).join("\n\n")
}

/// Gives the comments that stand alone just above the line of `span`, or else one at the end of that line.
pub(super) fn comment_for(index: &Index, span: Span) -> Option<String> {
    let comments = &index.lexed(span.file).comments;
    let source = &index.sources[span.file];
    let line_of = |offset: u32| source.line_number(offset as usize);
    let (before, after) = comments.split_at(comments.partition_point(|it| it.start < span.start));
    let mut line = line_of(span.start);
    let is_next_above = |comment: &&Span| {
        let first = line_of(comment.start);
        let stands_alone = source.line_bytes(first).is_some_and(|bytes| {
            let indent = &source.text[bytes.start..comment.range().start];
            indent.trim().is_empty()
        });
        let is_adjacent = line_of(comment.end) + 1 == std::mem::replace(&mut line, first);
        stands_alone && is_adjacent
    };
    let above = before.iter().rev().take_while(is_next_above).count();
    let trailing = after
        .first()
        .filter(|comment| above == 0 && line_of(comment.start) == line_of(span.start));
    let chosen = before[before.len() - above..].iter().chain(trailing);
    let lines: Vec<&str> = chosen
        .flat_map(|&comment| index.sources.text(comment).lines())
        .map(|line| line.trim().trim_matches(['/', '*']).trim())
        .collect();
    Some(lines.join("\n").trim().to_owned()).filter(|text| !text.is_empty())
}
