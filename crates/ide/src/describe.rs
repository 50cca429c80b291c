//! Declarations and types as text, and the comments that go with them.

use std::ops::Range;

use firebox_glsl::syntax::Function;
use firebox_glsl::{Scalar, Span, SymbolId, SymbolKind, Token, Tree, Type};

use super::index::{Index, IndexedPass};

/// Longer code is cut.
const MOST_CHARACTERS: usize = 400;

/// Tokens on one line, spaced as they were written.
pub(super) fn joined(tokens: &[Token]) -> String {
    let mut text = String::new();
    for (index, token) in tokens.iter().enumerate() {
        let earlier = index.checked_sub(1).map(|earlier| &tokens[earlier]);
        let needs_space =
            |earlier: &Token| earlier.is(",") || (earlier.is_word() && token.is_word());
        if earlier.is_some_and(|earlier| {
            (token.spaced && !earlier.is("(") && !token.is_any(&[")", ","])) || needs_space(earlier)
        }) {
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

pub(super) fn type_name(tree: &Tree, value_type: &Type) -> String {
    match value_type {
        Type::Unknown => "?".into(),
        Type::Void => "void".into(),
        Type::Numeric(shape) => shape.to_string(),
        Type::Opaque(name) => name.to_string(),
        Type::Struct(id) => tree[*id].name.to_string(),
        Type::Array(element, length) => format!(
            "{}[{}]",
            type_name(tree, element),
            length.map(|length| length.to_string()).unwrap_or_default()
        ),
    }
}

/// The definition of a function, or else its prototype.
pub(super) fn function_of(tree: &Tree, symbol: SymbolId) -> Option<&Function> {
    let own = tree
        .functions()
        .map(|(_, function)| function)
        .filter(|function| tree.meaning(function.name).symbol() == Some(symbol));
    own.max_by_key(|function| function.body.is_some())
}

/// A function's heading up to its bracket, and each of its parameters.
pub(super) fn heading(tree: &Tree, function: &Function) -> (String, Vec<String>) {
    let parameters = function
        .parameters
        .iter()
        .map(|&parameter| code(tree, tree[parameter].range.clone()));
    (
        code(tree, tree[function.result].range.start..function.name + 1),
        parameters.collect(),
    )
}

/// One line of GLSL that declares `symbol`, with its value if it is a constant.
pub(super) fn declaration(tree: &Tree, symbol: SymbolId) -> String {
    let own = &tree[symbol];
    if let Some(function) = own
        .is_function()
        .then(|| function_of(tree, symbol))
        .flatten()
    {
        let (start, parameters) = heading(tree, function);
        return format!("{start}({})", parameters.join(", "));
    }
    let Some((declared, declarator)) = tree.declaration_of(symbol) else {
        let fields: String = own
            .fields()
            .iter()
            .map(|&field| format!(" {};", declaration(tree, field)))
            .collect();
        return format!("struct {} {{{fields} }}", own.name);
    };
    let qualifiers = code(tree, declared.qualifiers.clone());
    let text = format!(
        "{qualifiers} {} {}",
        type_name(tree, &own.value_type),
        own.name
    )
    .trim_start()
    .to_owned();
    let value = match &own.kind {
        SymbolKind::Variable {
            value: Some(numbers),
            ..
        } => constant(&own.value_type, numbers),
        _ => None,
    };
    let is_fixed = tree.has_qualifier(declared, "const") || tree.has_qualifier(declared, "uniform");
    let written = declarator
        .initialiser
        .filter(|_| is_fixed)
        .map(|value| code(tree, tree[value].range.clone()));
    match value.or(written) {
        Some(value) => format!("{text} = {value}"),
        None => text,
    }
}

/// A scalar, a vector or a matrix as a literal.
pub(super) fn constant(value_type: &Type, numbers: &[f64]) -> Option<String> {
    let shape = value_type
        .numeric()
        .filter(|shape| shape.count() == numbers.len() && shape.scalar != Scalar::Double)?;
    Some(shape.literal(numbers))
}

/// What the comments say of `symbol`, and what the host does if the name is its own.
pub(super) fn documentation(index: &Index, pass: &IndexedPass, symbol: SymbolId) -> String {
    let (tree, own) = (&pass.tree, &pass.tree[symbol]);
    let name = own
        .is_function()
        .then(|| function_of(tree, symbol))
        .flatten()
        .map_or(own.token, |function| function.name);
    let is_hosts = tree.token(name).is_generated()
        || tree.is_qualified(symbol, "uniform")
        || tree.is_qualified(symbol, "varying");
    let help = pass
        .host_name(&own.name)
        .filter(|_| is_hosts)
        .map(|host| host.help.to_owned());
    let is_parameter = tree.functions().any(|(_, function)| {
        function
            .parameters
            .iter()
            .any(|&each| tree[each].range.contains(&name))
    });
    let comment = tree
        .token(name)
        .span
        .filter(|_| !is_parameter)
        .and_then(|span| comment_for(index, span));
    comment
        .into_iter()
        .chain(help)
        .collect::<Vec<_>>()
        .join("\n\n")
}

/// The comments that stand alone just above the line of `span`, or else one at the end of that line.
pub(super) fn comment_for(index: &Index, span: Span) -> Option<String> {
    let (lexed, source) = (index.lexed(span.file), &index.sources[span.file]);
    let line_of = |offset: u32| source.line_number(offset as usize);
    let (before, after) = lexed.comments.split_at(
        lexed
            .comments
            .partition_point(|comment| comment.start < span.start),
    );
    let mut line = line_of(span.start);
    let is_next_above = |comment: &&Span| {
        let first = line_of(comment.start);
        let stands_alone = source.line_bytes(first).is_some_and(|bytes| {
            source.text[bytes.start..comment.range().start]
                .trim()
                .is_empty()
        });
        let is_adjacent = line_of(comment.end) + 1 == std::mem::replace(&mut line, first);
        stands_alone && is_adjacent
    };
    let above = before.iter().rev().take_while(is_next_above).count();
    let trailing = after
        .first()
        .filter(|comment| above == 0 && line_of(comment.start) == line_of(span.start));
    let texts = before[before.len() - above..]
        .iter()
        .chain(trailing)
        .map(|&comment| index.sources.text(comment));
    let lines: Vec<&str> = texts
        .flat_map(str::lines)
        .map(|line| line.trim().trim_matches(['/', '*']).trim())
        .collect();
    Some(lines.join("\n").trim().to_owned()).filter(|text| !text.is_empty())
}
