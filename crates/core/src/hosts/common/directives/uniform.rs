//! `#iUniform TYPE NAME [= VALUE] [in { MIN, MAX }] [step S]`

use firebox_glsl::diagnostic::{Code, Failure};
use firebox_glsl::preprocess::Directive;
use firebox_glsl::syntax::ExpressionKind;
use firebox_glsl::{Shape, Span, Token, Tree};

use crate::files::Reader;
use crate::sketch::{Control, DefaultSite, Notation, Parameter};

/// Reads the parameter that an `#iUniform` declares.
pub(super) fn read(directive: &Directive, reader: &Reader) -> Result<Parameter, Failure> {
    parameter(&directive.arguments).ok_or_else(|| {
        let message = "cannot read this `#iUniform`";
        let error = reader.error(Code::BadDirective, Some(directive.span), message);
        let hint = "write it as `#iUniform float heat = 0.5 in { 0.0, 1.0 } step 0.1`";
        error.hint(hint).into()
    })
}

fn parameter(arguments: &[Token]) -> Option<Parameter> {
    let as_glsl = |token: &Token| match token.text.as_str() {
        ";" => None,
        "color3" => Some(token.respelled("vec3")),
        _ => Some(token.clone()),
    };
    let tokens: Vec<Token> = arguments.iter().filter_map(as_glsl).collect();
    let [type_name, name, clauses @ ..] = &tokens[..] else {
        return None;
    };
    let shape = Shape::named(&type_name.text).filter(|_| name.is_word())?;
    let mut parameter = Parameter::new(name.text.as_str(), shape, name.span);
    let mut notation = Notation::Glsl;
    if arguments[0].is("color3") {
        parameter.control = Control::Colour;
        notation = Notation::Color3;
    }
    let site = |span: Span, before: &'static str| DefaultSite {
        span,
        before,
        after: "",
        notation,
    };
    parameter.default_site = Some(site(name.span?.after(), " = "));

    for clause in clauses.chunk_by(|_, next| !next.is_any(&["in", "step"])) {
        let (keyword, written) = clause.split_first()?;
        let (tree, whole) = Tree::parse_expression(written.to_vec())?;
        let value = tree.value(whole)?;
        match (keyword.text.as_str(), &tree[whole].kind) {
            ("=", _) => {
                parameter.set_default(match *value {
                    [only] => shape.filled(only),
                    _ => value.to_vec(),
                });
                let span = written.first()?.span?.through(written.last()?.span?)?;
                parameter.default_site = Some(site(span, ""));
            }
            ("in", ExpressionKind::List(ends)) if ends.len() == 2 => {
                let low = value.iter().copied().fold(f64::MAX, f64::min);
                let high = value.iter().copied().fold(f64::MIN, f64::max);
                parameter.range = Some(low..=high);
                if !parameter.has_default {
                    parameter.default = shape.filled(low);
                }
            }
            ("step", _) => parameter.step = value.first().copied().filter(|step| *step > 0.0),
            _ => return None,
        }
    }
    (parameter.default.len() == shape.count()).then_some(parameter)
}
