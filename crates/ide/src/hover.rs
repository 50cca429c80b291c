//! What to say of the word under the pointer.

use firebox_glsl::preprocess::Macro;
use firebox_glsl::syntax::ExpressionKind;
use firebox_glsl::{Span, Type, VARIABLE_HELP, function_help, variable_type};

use super::describe::{self, joined};
use super::index::{Index, IndexedPass, Word};
use super::referent::Referent;

/// A `WordHelp` is what an editor shows for the word under the pointer.
pub struct WordHelp {
    pub span: Span,
    /// This declares the word, in lines of GLSL.
    pub code: String,
    /// This is the user's comment, or firebox's own help.
    pub text: String,
}

/// Describes the word at `place`.
pub fn hover(index: &Index, place: Span) -> Option<WordHelp> {
    let word = index.word_at(place)?;
    let (code, text) = match index.referent_of(&word)? {
        Referent::Symbol(pass, symbol) => (
            describe::declaration(&pass.tree, symbol),
            describe::documentation(index, pass, symbol),
        ),
        Referent::Macro(pass, definition) => about_macro(index, pass, &word, &definition),
        Referent::MacroParameter => {
            let owner = &word.macro_of_parameter()?.text;
            let text = format!("A parameter of the macro `{owner}`.");
            (word.text().to_owned(), text)
        }
        Referent::Other(pass, token) => token
            .and_then(|token| about_swizzle(pass, token))
            .or_else(|| about_builtin(word.text()))?,
    };
    let span = word.span;
    Some(WordHelp { span, code, text })
}

/// Writes the `#define` line of a macro.
pub(super) fn macro_definition(name: &str, definition: &Macro) -> String {
    let names = definition.parameters.as_ref();
    let parameters = names.map_or_else(String::new, |names| format!("({})", names.join(", ")));
    let line = format!("#define {name}{parameters} {}", joined(&definition.body));
    line.trim_end().to_owned()
}

fn about_macro(
    index: &Index,
    pass: &IndexedPass,
    word: &Word,
    definition: &Macro,
) -> (String, String) {
    let mut code = macro_definition(word.text(), definition);
    let tree = &pass.tree;
    let tokens = tree.tokens();
    let is_from_call = |token: &usize| {
        let call = tokens[*token].macro_call;
        call.is_some_and(|call| call.file == word.span.file && call.start == word.span.start)
    };
    if let Some(first) = (0..tokens.len()).find(is_from_call) {
        let range = first..first + (first..tokens.len()).take_while(is_from_call).count();
        let expansion = joined(&tokens[range.clone()]);
        let mut expressions = tree.syntax().expression_ids();
        let whole = expressions.rfind(|&id| tree[id].range == range);
        let value = whole
            .and_then(|id| describe::constant(tree.type_of(id), &tree.value(id)?))
            .filter(|_| range.len() > 2);
        if !code.ends_with(&expansion) {
            code += &format!("\n// Here: {expansion}");
        }
        code.extend(value.map(|value| format!("\n// Value: {value}")));
    }
    let text = match definition.name {
        Some(name) => describe::comment_for(index, name).unwrap_or_default(),
        None => "Defined by the host, or by firebox's settings.".to_owned(),
    };
    (code, text)
}

fn about_swizzle(pass: &IndexedPass, token: usize) -> Option<(String, String)> {
    let tree = &pass.tree;
    let field = tree.syntax().expression_ids().find(|&id| {
        matches!(tree[id].kind, ExpressionKind::Field(_)) && tree[id].range.end == token + 1
    })?;
    let shape = tree.type_of(field).numeric()?;
    let written = joined(&tree.tokens()[tree[field].range.clone()]);
    Some((format!("{shape} {written}"), String::new()))
}

/// Gives the declarations of one of GLSL's own functions or variables, and its help.
pub(super) fn about_builtin(name: &str) -> Option<(String, String)> {
    if let Some(help) = function_help(name) {
        let forms = help
            .forms
            .iter()
            .map(|(result, parameters)| format!("{result} {name}({})", parameters.join(", ")));
        return Some((forms.collect::<Vec<_>>().join("\n"), help.text.to_owned()));
    }
    let declared = match variable_type(name)? {
        Type::Array(element, _) => format!("{} {name}[]", element.numeric()?),
        other => format!("{} {name}", other.numeric()?),
    };
    let help = VARIABLE_HELP.iter().find(|(known, _)| *known == name);
    let text = help.map_or("One of GLSL's own variables.", |(_, text)| text);
    Some((declared, text.to_owned()))
}
