//! A Godot uniform as a parameter: its default, its description, and the control that its hints ask for.

use firebox_glsl::diagnostic::{Code, Failure};
use firebox_glsl::syntax::{ExpressionId, Hint, StatementKind};
use firebox_glsl::{Global, Shape, Span, Tree};

use crate::files::Reader;
use crate::hosts::common::uniforms::read_initialiser;
use crate::hosts::common::{comments, places};
use crate::sketch::{Control, DefaultSite, Notation, Parameter};

const COLOUR_HINTS: [&str; 4] = [
    "source_color",
    "hint_color",
    "hint_albedo",
    "hint_black_albedo",
];

/// This hint marks a colour that a spatial shader is handed as it is written.
pub(super) const UNCONVERTED_HINT: &str = "color_conversion_disabled";

/// Tells whether one of `hints` marks a colour, in either version of Godot.
pub(super) fn has_colour_hint(hints: &[&str]) -> bool {
    hints.iter().any(|hint| COLOUR_HINTS.contains(hint))
}

/// Reads `uniform` as a parameter called `name`.
pub(super) fn read(
    tree: &Tree,
    uniform: Global<'_>,
    name: &str,
    shape: Shape,
    reader: &mut Reader,
) -> Result<Parameter, Failure> {
    let declarator = uniform.declarator;
    let mut parameter = Parameter::new(name, shape, tree.token(declarator.name()).span);
    let end = places::declarator_end(reader, tree.tokens(), declarator);
    parameter.default_site = end.map(|end| DefaultSite {
        span: end.after(),
        before: " = ",
        after: "",
        notation: Notation::Glsl,
    });
    if let Some(value) = declarator.initialiser
        && !read_initialiser(reader, tree, value, &mut parameter)
    {
        let first = tree[value].range.start.min(declarator.range.end - 1);
        let message = format!(
            "cannot work out the default of `{name}`: write it as a plain constant {shape}"
        );
        return reader.fail(Code::BadValue, tree.token(first).span, message);
    }
    let start = uniform.statement.range.start;
    parameter.description = description(reader, tree.token(start).span, end).unwrap_or_default();
    parameter.group = group(tree, start);
    for hint in &declarator.hints {
        apply(tree, hint, &mut parameter, reader)?;
    }
    Ok(parameter)
}

/// Gives the comment after a declaration, or else the `/** ... */` before it.
fn description(reader: &mut Reader, start: Option<Span>, end: Option<Span>) -> Option<String> {
    let following = end.and_then(|end| comments::following(reader, end).first().copied());
    let comment = following.or_else(|| comments::documenting(reader, start?))?;
    let words = reader.files.sources.text(comment).split_whitespace();
    let words: Vec<&str> = words.filter(|word| *word != "*").collect();
    Some(words.join(" "))
}

/// Gives what the last `group_uniforms` before the token `start` names.
fn group(tree: &Tree, start: usize) -> Option<String> {
    let statement = tree.top_level().rfind(|each| {
        let is_earlier_setting = each.range.start < start && each.kind == StatementKind::Setting;
        is_earlier_setting && tree.token(each.range.start).is("group_uniforms")
    })?;
    let words = tree.tokens()[statement.range.clone()].iter().skip(1);
    let texts = words.map(|word| word.text.as_str());
    let name: String = texts.filter(|text| *text != ";").collect();
    (!name.is_empty()).then_some(name)
}

fn apply(
    tree: &Tree,
    hint: &Hint,
    parameter: &mut Parameter,
    reader: &Reader,
) -> Result<(), Failure> {
    let keyword = tree.token(hint.name);
    match keyword.text.as_str() {
        "hint_range" => {
            let number = |&argument: &ExpressionId| match *tree.value(argument)? {
                [number] => Some(number),
                _ => None,
            };
            let numbers: Option<Vec<f64>> = hint.arguments.iter().map(number).collect();
            let Some([one_end, other_end, step @ ..]) = numbers.as_deref() else {
                let message =
                    "`hint_range` takes a lowest and a highest number, and perhaps a step";
                return reader.fail(Code::BadValue, keyword.span, message);
            };
            parameter.set_range(one_end.min(*other_end)..=one_end.max(*other_end));
            parameter.step = step.first().copied().filter(|step| *step > 0.0);
        }
        "hint_enum" if parameter.shape.count() == 1 => parameter.control = choices(tree, hint),
        name if (has_colour_hint(&[name]) || name == UNCONVERTED_HINT)
            && parameter.can_be_colour() =>
        {
            parameter.control = Control::Colour
        }
        _ => {}
    }
    Ok(())
}

/// `"Low", "High:10", "Higher"` stand for 0, 10 and 11.
fn choices(tree: &Tree, hint: &Hint) -> Control {
    let arguments = hint.arguments.iter();
    let tokens = arguments.flat_map(|&each| &tree.tokens()[tree[each].range.clone()]);
    let mut choices = Vec::new();
    let mut next = 0.0;
    for entry in tokens.filter_map(|token| token.unquoted()) {
        let numbered = entry.rsplit_once(':').and_then(|(label, number)| {
            Some((label, f64::from(number.trim().parse::<i32>().ok()?)))
        });
        let (label, number) = numbered.unwrap_or((entry, next));
        choices.push((label.to_owned(), number));
        next = number + 1.0;
    }
    Control::Choice(choices)
}
