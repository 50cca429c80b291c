//! The directives of VS Code's shader-toy extension: `#iChannelN`, `#iUniform` and `#iKeyboard`.

use std::collections::HashSet;

use super::channels::{Request, Requests, Source};
use super::glsl::names::channel_number;
use super::glsl::uniforms::{Interface, Sampler};
use crate::base::diagnostic::{Diagnostic, Failure, unknown_name};
use crate::base::{Span, limits};
use crate::glsl::constant::Constants;
use crate::glsl::preprocess::Directive;
use crate::glsl::{Reader, Shape, Token, generated, split_commas};
use crate::sketch::{
    Control, DefaultSite, Filter, Notation, Parameter, Sampling, TextureKind, Wrap,
};

const MINIFIERS: [(&str, (Filter, Option<Filter>)); 6] = [
    ("Nearest", (Filter::Nearest, None)),
    ("Linear", (Filter::Linear, None)),
    (
        "NearestMipMapNearest",
        (Filter::Nearest, Some(Filter::Nearest)),
    ),
    (
        "NearestMipMapLinear",
        (Filter::Nearest, Some(Filter::Linear)),
    ),
    (
        "LinearMipMapNearest",
        (Filter::Linear, Some(Filter::Nearest)),
    ),
    ("LinearMipMapLinear", (Filter::Linear, Some(Filter::Linear))),
];
const MAGNIFIERS: [(&str, Filter); 2] = [("Nearest", Filter::Nearest), ("Linear", Filter::Linear)];
const WRAPS: [(&str, Wrap); 3] = [
    ("Clamp", Wrap::Clamp),
    ("Repeat", Wrap::Repeat),
    ("Mirror", Wrap::Mirror),
];
const KINDS: [(&str, TextureKind); 3] = [
    ("Texture2D", TextureKind::Flat),
    ("CubeMap", TextureKind::Cube),
    ("Volume", TextureKind::Volume),
];
const SWITCHES: [(&str, bool); 2] = [("false", false), ("true", true)];

/// Runs of JavaScript key codes: the first code, and the name of each.
const KEYS: [(u32, &str); 11] = [
    (8, "Backspace Tab"),
    (13, "Enter"),
    (16, "Shift Ctrl Alt Pause Caps"),
    (27, "Escape"),
    (
        32,
        "Space PageUp PageDown End Home LeftArrow UpArrow RightArrow DownArrow",
    ),
    (45, "Insert Delete"),
    (91, "LeftWindow RightWindows Select"),
    (
        106,
        "NumpadMultiply NumpadAdd NumpadComma NumpadSubtract NumpadPeriod NumpadDivide",
    ),
    (144, "NumLock ScrollLock"),
    (
        186,
        "SemiColon Equal Comma Dash Period ForwardSlash GraveAccent",
    ),
    (219, "OpenBracket BackSlash CloseBraket SingleQuote"),
];

pub fn is_directive(name: &str) -> bool {
    channel_number(name).is_some() || matches!(name, "iUniform" | "iKeyboard" | "iPass")
}

#[derive(Default)]
pub struct Directives {
    pub requests: Requests,
    /// Files to draw first, in this order. This one is firebox's own: Shadertoy's buffers have an
    /// order that their channels alone do not give.
    pub passes: Vec<(String, Span)>,
    parameters: Vec<Parameter>,
    notes: Vec<Diagnostic>,
}

impl Directives {
    pub fn read(reader: &Reader, directives: &[Directive]) -> Result<Self, Failure> {
        let mut read = Self::default();
        // A setting may come before the channel that it is for.
        let (settings, others): (Vec<_>, Vec<_>) = directives.iter().partition(|directive| {
            directive
                .arguments
                .first()
                .is_some_and(|first| first.is(":"))
        });
        for directive in others.into_iter().chain(settings) {
            let Directive {
                name,
                arguments,
                span,
            } = directive;
            let quoted = arguments.last().and_then(Token::unquoted);
            match (name.text.as_str(), &arguments[..], quoted) {
                ("version" | "extension" | "StrictCompatibility", ..) => {}
                ("iUniform", ..) if read.parameters.len() >= limits::UNIFORMS => {
                    return reader.fail(
                        name.span,
                        format!(
                            "this shader has more uniforms than the limit of {}",
                            limits::UNIFORMS
                        ),
                    );
                }
                ("iUniform", ..) => read.parameters.push(uniform(reader, directive)?),
                ("iKeyboard", ..) => drop(read.requests.insert(
                    "iKeyboard".into(),
                    Request::new(Source::Keyboard { rows: 4 }, Sampling::EXACT),
                )),
                ("iPass", [_], Some(path)) => read
                    .passes
                    .push((path.trim_start_matches("file://").into(), *span)),
                (channel, [path], Some(text)) if channel_number(channel).is_some() => {
                    read.requests.insert(
                        channel.into(),
                        Request {
                            span: path.span,
                            ..Request::named(text)
                        },
                    );
                }
                (channel, [_, colon, setting, value], Some(_))
                    if channel_number(channel).is_some() && colon.is(":") =>
                {
                    match read.requests.get_mut(channel) {
                        Some(request) => apply(request, setting, value).map_err(|fault| {
                            fault.1.at(reader.files.sources.place(fault.0.span))
                        })?,
                        None => read.notes.push(
                            Diagnostic::warning(format!("`{channel}` has no input to set"))
                                .at(reader.files.sources.place(name.span)),
                        ),
                    }
                }
                (known, ..) if is_directive(known) => {
                    let error = reader.error(Some(*span), format!("cannot read this `#{known}`"));
                    return Err(error
                        .hint("write it as `#iChannel0 \"picture.png\"` or `#iChannel0::WrapMode \"Clamp\"`")
                        .into());
                }
                (unknown, ..) => {
                    return reader
                        .fail(name.span, format!("firebox has no directive `#{unknown}`"));
                }
            }
        }
        Ok(read)
    }

    /// Gives the declarations that the directives stand for, and adds their names to `taken`.
    pub fn declare<'a>(
        &'a self,
        interface: &mut Interface,
        taken: &mut HashSet<&'a str>,
    ) -> Vec<Token> {
        interface.notes.extend(self.notes.iter().cloned());
        let mut header = String::new();
        for parameter in &self.parameters {
            if taken.insert(&parameter.name) {
                header += &format!("uniform {};", parameter.shape.declare(&parameter.name));
            }
            interface
                .parameters
                .retain(|declared| declared.name != parameter.name);
            interface
                .feeds
                .retain(|feed| feed.uniform != parameter.name);
            interface.add_parameter(&parameter.name, parameter.clone());
        }
        if self.requests.contains_key("iKeyboard") {
            interface
                .samplers
                .push(Sampler::new("iKeyboard", TextureKind::Flat, None));
            header += &keyboard_declarations(taken);
        }
        generated(&header)
    }
}

fn keyboard_declarations(taken: &HashSet<&str>) -> String {
    let named = KEYS
        .iter()
        .flat_map(|(first, names)| names.split(' ').map(str::to_owned).zip(*first..));
    let characters = ('0'..='9')
        .chain('A'..='Z')
        .map(|c| (c.to_string(), u32::from(c)));
    let numbered = (0..10)
        .map(|digit| (format!("Numpad{digit}"), 96 + digit))
        .chain((1..=12).map(|key| (format!("F{key}"), 111 + key)));
    let keys = named
        .chain(characters)
        .chain(numbered)
        .map(|(name, code)| (format!("Key_{name}"), code));
    let constants = keys
        .filter(|(name, _)| !taken.contains(name.as_str()))
        .map(|(name, code)| format!("const int {name} = {code};"));

    let tests = ["isKeyDown", "isKeyPressed", "isKeyToggled", "isKeyReleased"]
        .into_iter()
        .zip(0..)
        .filter(|(name, _)| !taken.contains(name));
    let tests = tests.map(|(name, row)| {
        format!(
            "bool {name}(int key) {{ return texture2D(iKeyboard, (vec2(key, {row}) + 0.5) / vec2(256, 4)).r > 0.5; }}"
        )
    });
    std::iter::once("uniform sampler2D iKeyboard;".to_owned())
        .chain(constants)
        .chain(tests)
        .collect()
}

fn apply<'a>(
    request: &mut Request,
    setting: &'a Token,
    value: &'a Token,
) -> Result<(), Box<(&'a Token, Diagnostic)>> {
    fn pick<'a, T: Copy>(
        table: &[(&str, T)],
        value: &'a Token,
    ) -> Result<T, Box<(&'a Token, Diagnostic)>> {
        let text = value.unquoted().unwrap_or_default();
        let found = table
            .iter()
            .find(|(name, _)| name.eq_ignore_ascii_case(text))
            .map(|(_, meaning)| *meaning);
        found.ok_or_else(|| {
            Box::new((
                value,
                unknown_name(
                    "value",
                    text,
                    &table.iter().map(|(name, _)| *name).collect::<Vec<_>>(),
                ),
            ))
        })
    }
    let sampling = &mut request.sampling;
    match setting.text.as_str() {
        "MinFilter" => (sampling.minify, sampling.mipmaps) = pick(&MINIFIERS, value)?,
        "MagFilter" => sampling.magnify = pick(&MAGNIFIERS, value)?,
        "WrapMode" => sampling.wrap = pick(&WRAPS, value)?,
        "Type" => request.kind = pick(&KINDS, value)?,
        "VFlip" => request.flip = Some(pick(&SWITCHES, value)?),
        "SRGB" => request.is_srgb = pick(&SWITCHES, value)?,
        other => {
            return Err(Box::new((
                setting,
                unknown_name(
                    "setting",
                    other,
                    &[
                        "MinFilter",
                        "MagFilter",
                        "WrapMode",
                        "Type",
                        "VFlip",
                        "SRGB",
                    ],
                ),
            )));
        }
    }
    Ok(())
}

/// The directives that give `channel` the settings of `request`, with `input` as its text.
pub fn write_channel(channel: &str, input: &str, request: &Request) -> String {
    fn name<T: PartialEq>(table: &[(&'static str, T)], meaning: T) -> &'static str {
        table
            .iter()
            .find(|(_, known)| *known == meaning)
            .map_or("", |(name, _)| name)
    }
    let (sampling, usual) = (request.sampling, Request::named(input));
    let settings = [
        (
            "Type",
            name(&KINDS, request.kind),
            request.kind != usual.kind,
        ),
        (
            "MinFilter",
            name(&MINIFIERS, (sampling.minify, sampling.mipmaps)),
            (sampling.minify, sampling.mipmaps) != (usual.sampling.minify, None),
        ),
        (
            "MagFilter",
            name(&MAGNIFIERS, sampling.magnify),
            sampling.magnify != usual.sampling.magnify,
        ),
        (
            "WrapMode",
            name(&WRAPS, sampling.wrap),
            sampling.wrap != usual.sampling.wrap,
        ),
        (
            "VFlip",
            name(&SWITCHES, request.flips()),
            request.flips()
                != Request {
                    flip: None,
                    ..request.clone()
                }
                .flips(),
        ),
        ("SRGB", "true", request.is_srgb),
    ];
    let lines = settings
        .into_iter()
        .filter(|(.., is_unusual)| *is_unusual)
        .map(|(setting, value, _)| format!("#{channel}::{setting} \"{value}\"\n"));
    std::iter::once(format!("#{channel} \"{input}\"\n"))
        .chain(lines)
        .collect()
}

/// `#iUniform TYPE NAME [= VALUE] [in { MIN, MAX }] [step S]`
fn uniform(reader: &Reader, directive: &Directive) -> Result<Parameter, Failure> {
    let fail = || {
        let error = reader.error(Some(directive.span), "cannot read this `#iUniform`");
        Failure::from(
            error.hint("write it as `#iUniform float heat = 0.5 in { 0.0, 1.0 } step 0.1`"),
        )
    };
    let as_vector = |token: &Token| Token {
        text: if token.is("color3") {
            "vec3".into()
        } else {
            token.text.clone()
        },
        ..token.clone()
    };
    let tokens: Vec<Token> = directive
        .arguments
        .iter()
        .filter(|token| !token.is(";"))
        .map(as_vector)
        .collect();
    let [type_name, name, rest @ ..] = &tokens[..] else {
        return Err(fail());
    };
    let shape = Shape::named(&type_name.text)
        .filter(|_| name.is_word())
        .ok_or_else(fail)?;

    let mut parameter = Parameter::new(name.text.as_str(), shape, name.span);
    let is_colour = directive.arguments[0].is("color3");
    let notation = if is_colour {
        Notation::Color3
    } else {
        Notation::Glsl
    };
    parameter.control = if is_colour {
        Control::Colour
    } else {
        Control::Numbers
    };
    parameter.default_site = name.span.map(|span| DefaultSite {
        span: span.after(),
        before: " = ",
        after: "",
        notation,
    });

    let numbers = |tokens: &[Token]| Constants::default().evaluate(tokens).ok_or_else(fail);
    for clause in rest.chunk_by(|_, next| !next.is_any(&["in", "step"])) {
        match (clause[0].text.as_str(), &clause[1..]) {
            ("=", value) => {
                let given = numbers(value)?;
                parameter.set_default(if given.len() == 1 {
                    shape.filled(given[0])
                } else {
                    given
                });
                let span = value[0]
                    .span
                    .zip(value[value.len() - 1].span)
                    .and_then(|(first, last)| first.through(last));
                parameter.default_site = span.map(|span| DefaultSite {
                    span,
                    before: "",
                    after: "",
                    notation,
                });
            }
            ("in", [open, ends @ .., _])
                if open.is("{") && split_commas(ends, 0..ends.len()).len() == 2 =>
            {
                let ends = numbers(&clause[1..])?;
                parameter.range = Some(
                    ends.iter().copied().fold(f64::MAX, f64::min)
                        ..=ends.iter().copied().fold(f64::MIN, f64::max),
                );
            }
            ("step", step) => {
                parameter.step = numbers(step)?.first().copied().filter(|step| *step > 0.0)
            }
            _ => return Err(fail()),
        }
    }
    if parameter.default.len() == shape.count() {
        Ok(parameter)
    } else {
        Err(fail())
    }
}
