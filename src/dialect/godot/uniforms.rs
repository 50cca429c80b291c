//! Godot's uniforms: their hints become controls, and their samplers channels.

use super::builtins;
use super::header::{Header, Space};
use super::syntax::Program;
use crate::base::Span;
use crate::base::diagnostic::{Diagnostic, Failure};
use crate::dialect::channels::{BLACK, Request, Source};
use crate::dialect::glsl::places;
use crate::dialect::glsl::uniforms::{Interface, Sampler, array_length, read_initialiser};
use crate::dialect::{Builder, comments};
use crate::glsl::constant::Constants;
use crate::glsl::outline::{Declaration, Declarator, Outline};
use crate::glsl::{Shape, Token, generated, generated_at, split_commas};
use crate::sketch::{
    Channel, Control, DefaultSite, Filter, Notation, Parameter, Sampling, TextureKind, Wrap,
};

const WHITE: [u8; 4] = [255; 4];
const COLOUR_HINTS: [&str; 4] = [
    "source_color",
    "hint_color",
    "hint_albedo",
    "hint_black_albedo",
];

/// What a sampler holds until it is given a picture. With none of these hints it is white.
const DEFAULT_TEXELS: [(&str, [u8; 4]); 9] = [
    ("hint_default_black", BLACK),
    ("hint_black", BLACK),
    ("hint_black_albedo", BLACK),
    ("hint_default_transparent", [0; 4]),
    ("hint_transparent", [0; 4]),
    ("hint_normal", [128, 128, 255, 255]),
    ("hint_normal_roughness_texture", [128, 128, 255, 255]),
    ("hint_anisotropy", [255, 128, 0, 255]),
    ("hint_aniso", [255, 128, 0, 255]),
];

#[derive(Default)]
pub struct Material {
    pub interface: Interface,
    pub channels: Vec<Channel>,
    pub setup: Setup,
}

/// Code that both stages need.
#[derive(Default)]
pub struct Setup {
    pub declarations: String,
    /// Statements for the start of `main`.
    pub opening: String,
}

pub fn read(
    builder: &mut Builder<'_>,
    tokens: &[Token],
    outline: &Outline,
    header: &Header,
    program: &mut Program,
) -> Result<Material, Failure> {
    let mut constants = Constants::default();
    let known = generated(builtins::CONSTANTS);
    constants.learn(&known, &Outline::of(&known));
    constants.learn(tokens, outline);
    let mut scan = Scan {
        builder,
        tokens,
        outline,
        header,
        program,
        constants,
        material: Material::default(),
    };

    for declaration in outline
        .variables
        .iter()
        .filter(|declaration| declaration.is("uniform", tokens))
    {
        let mut glsl = Vec::new();
        for declarator in &declaration.declarators {
            glsl.extend(scan.uniform(declaration, declarator)?);
        }
        scan.program
            .splices
            .replace(declaration.range.clone(), glsl);
    }
    let own = outline.names(tokens);
    for (name, hint) in builtins::SAMPLERS
        .into_iter()
        .filter(|(name, _)| !own.contains(name))
    {
        let is_needed = name == "TEXTURE" && header.space == Space::Canvas;
        if is_needed || (name != "TEXTURE" && tokens.iter().any(|token| token.is(name))) {
            scan.material.setup.declarations += &format!("uniform sampler2D {name};");
            scan.sampler(
                Sampler::new(name, TextureKind::Flat, None),
                &generated(hint),
            )?;
        }
    }
    Ok(scan.material)
}

struct Scan<'a, 'b> {
    builder: &'a mut Builder<'b>,
    tokens: &'a [Token],
    outline: &'a Outline,
    header: &'a Header,
    program: &'a mut Program,
    constants: Constants,
    material: Material,
}

impl Scan<'_, '_> {
    /// Takes in one uniform, and gives its declaration in GLSL.
    fn uniform(
        &mut self,
        declaration: &Declaration,
        declarator: &Declarator,
    ) -> Result<Vec<Token>, Failure> {
        let (type_name, name) = (
            &self.tokens[declaration.type_name],
            &self.tokens[declarator.name],
        );
        let (hints, reader) = (
            &self.tokens[declarator.hints.clone().unwrap_or_default()],
            &self.builder.reader,
        );
        self.material
            .interface
            .check_room(reader, name.span, false)?;
        let length = match &declarator.length {
            Some(length) => Some(
                array_length(
                    reader,
                    &self.constants,
                    &self.tokens[length.clone()],
                    name.span,
                )?
                .ok_or_else(|| reader.error(name.span, "this array needs a constant length"))?,
            ),
            None => None,
        };
        let brackets = length
            .map(|length| format!("[{length}]"))
            .unwrap_or_default();
        let declared = |qualifier: &str, name: &str| {
            format!("{qualifier} {} {name}{brackets};", type_name.text)
        };

        if let Some(kind) = TextureKind::of_sampler(&type_name.text) {
            let elements: Vec<String> = length.map_or(vec![String::new()], |length| {
                (0..length).map(|index| format!("[{index}]")).collect()
            });
            for element in elements {
                let uniform = self.program.variable(&name.text) + &element;
                self.sampler(
                    Sampler {
                        uniform,
                        ..Sampler::new(&format!("{}{element}", name.text), kind, name.span)
                    },
                    hints,
                )?;
            }
            return Ok(generated_at(&declared("uniform", &name.text), name.span));
        }
        let Some(shape) = Shape::named(&type_name.text).map(|shape| Shape { length, ..shape })
        else {
            return reader.fail(
                type_name.span,
                format!("firebox cannot feed a uniform of type `{}`", type_name.text),
            );
        };
        let parameter = self.parameter(declaration, declarator, shape)?;

        // A spatial shader is handed its colours in linear light.
        if self.header.space == Space::Spatial
            && hints.iter().any(|hint| hint.is_any(&COLOUR_HINTS))
            && shape.rows >= 3
        {
            let (given, own) = (
                format!("firebox_{}", self.material.interface.parameters.len()),
                self.program.variable(&name.text),
            );
            self.material.setup.declarations += &declared("uniform", &given);
            self.material.setup.opening += &match length {
                Some(length) => format!(
                    "for (int firebox_i = 0; firebox_i < {length}; firebox_i++) {own}[firebox_i] = firebox_linear({given}[firebox_i]);"
                ),
                None => format!("{own} = firebox_linear({given});"),
            };
            self.material.interface.add_parameter(given, parameter);
            return Ok(generated_at(&declared("", &name.text), name.span));
        }
        self.material
            .interface
            .add_parameter(self.program.variable(&name.text), parameter);
        Ok(generated_at(&declared("uniform", &name.text), name.span))
    }

    fn parameter(
        &mut self,
        declaration: &Declaration,
        declarator: &Declarator,
        shape: Shape,
    ) -> Result<Parameter, Failure> {
        let (tokens, reader) = (self.tokens, &mut self.builder.reader);
        let name = &tokens[declarator.name];
        let mut parameter = Parameter::new(name.text.as_str(), shape, name.span);
        let end = places::declarator_end(reader, tokens, declarator);
        parameter.default_site = end.map(|end| DefaultSite {
            span: end.after(),
            before: " = ",
            after: "",
            notation: Notation::Glsl,
        });
        if let Some(pair) = tokens[declarator.range.clone()]
            .windows(2)
            .find(|pair| pair[1].is_any(&["uniform", "varying", "const", "group_uniforms"]))
        {
            return reader.fail(pair[0].span.map(Span::after), "expected `;`");
        }
        if let Some(value) = declarator.initialiser.clone()
            && !read_initialiser(
                reader,
                &self.constants,
                tokens,
                value.clone(),
                &mut parameter,
            )
        {
            return reader.fail(
                tokens[value.start.min(value.end - 1)].span,
                format!(
                    "cannot work out the default of `{}`: write it as a plain constant {shape}",
                    name.text
                ),
            );
        }
        let comment = end
            .and_then(|end| comments::following(reader, end))
            .or_else(|| comments::documenting(reader, tokens[declaration.range.start].span?));
        let words = comment
            .iter()
            .flat_map(|comment| reader.files.sources.text(*comment).split_whitespace())
            .filter(|word| *word != "*");
        parameter.description = words.collect::<Vec<_>>().join(" ");

        let groups = self.outline.others.iter().filter(|statement| {
            statement.start < declaration.range.start
                && tokens[statement.start].is("group_uniforms")
        });
        let mut group = groups.map(|statement| {
            tokens[statement.start + 1..statement.end - 1]
                .iter()
                .map(|token| token.text.as_str())
                .collect::<String>()
        });
        parameter.group = group.next_back().filter(|name| !name.is_empty());

        for hint in split_commas(tokens, declarator.hints.clone().unwrap_or_default()) {
            self.apply(&tokens[hint], &mut parameter)?;
        }
        Ok(parameter)
    }

    fn apply(&self, hint: &[Token], parameter: &mut Parameter) -> Result<(), Failure> {
        let Some((keyword, rest)) = hint.split_first() else {
            return Ok(());
        };
        match keyword.text.as_str() {
            "hint_range" => {
                let inner = split_commas(rest, 1..rest.len().max(2) - 1)
                    .into_iter()
                    .map(|part| self.constants.number(&rest[part]));
                let numbers: Option<Vec<f64>> = inner.collect();
                let Some([low, high, step @ ..]) = numbers.as_deref() else {
                    return self.builder.reader.fail(
                        keyword.span,
                        "`hint_range` takes a lowest and a highest number, and perhaps a step",
                    );
                };
                (parameter.range, parameter.step) = (
                    Some(low.min(*high)..=low.max(*high)),
                    step.first().copied().filter(|step| *step > 0.0),
                );
            }
            "hint_enum" if parameter.shape.count() == 1 => {
                let mut next = 0.0;
                let choices = rest.iter().filter_map(Token::unquoted).map(|entry| {
                    let numbered = entry.rsplit_once(':').and_then(|(label, number)| {
                        Some((label, f64::from(number.trim().parse::<i32>().ok()?)))
                    });
                    let (label, number) = numbered.unwrap_or((entry, next));
                    next = number + 1.0;
                    (label.to_owned(), number)
                });
                parameter.control = Control::Choice(choices.collect());
            }
            _ if keyword.is_any(&COLOUR_HINTS) && parameter.can_be_colour() => {
                parameter.control = Control::Colour
            }
            _ => {}
        }
        Ok(())
    }

    fn sampler(&mut self, mut sampler: Sampler, hints: &[Token]) -> Result<(), Failure> {
        let has = |wanted: &str| hints.iter().any(|hint| hint.is(wanted));
        let given = |name: &str| {
            self.builder
                .options
                .textures
                .iter()
                .rfind(|texture| texture.name == name)
        };
        let is_screen = has("hint_screen_texture");
        if is_screen && given(&sampler.name).is_none() && given("SCREEN_TEXTURE").is_some() {
            sampler.name = "SCREEN_TEXTURE".into();
        }
        let given = given(&sampler.name);
        // Godot 3 keeps repetition in a picture's import settings, and noise is there to be scrolled.
        let is_own = sampler.span.is_some() && !is_screen;
        let tiles = (is_own && (self.header.space == Space::Spatial || self.header.is_godot_3))
            || given.is_some_and(|texture| texture.value == "noise");
        let repeats = has("repeat_enable") || (tiles && !has("repeat_disable"));

        let filter = hints
            .iter()
            .find(|hint| hint.text.starts_with("filter_"))
            .map(|hint| hint.text.as_str());
        let filter = filter.unwrap_or(if self.header.space == Space::Spatial || is_screen {
            "filter_linear_mipmap"
        } else {
            "filter_linear"
        });
        let plain = Sampling::plain(
            if filter.contains("nearest") {
                Filter::Nearest
            } else {
                Filter::Linear
            },
            if repeats { Wrap::Repeat } else { Wrap::Clamp },
        );
        let texel = DEFAULT_TEXELS
            .iter()
            .find(|(hint, _)| has(hint))
            .map_or(WHITE, |(_, texel)| *texel);
        let request = Request {
            // UV runs down, so a picture's first row is already at v = 0.
            flip: Some(is_screen && self.header.is_godot_3),
            is_srgb: self.header.space == Space::Spatial
                && (is_screen || COLOUR_HINTS.into_iter().any(has)),
            ..Request::new(
                Source::Solid(texel),
                Sampling {
                    mipmaps: filter.contains("mipmap").then_some(Filter::Linear),
                    ..plain
                },
            )
        };
        if given.is_none() && (is_own || is_screen) {
            self.note_default(&sampler.name, sampler.span);
        }
        self.material.channels.push(
            self.builder
                .bind(&sampler, Some(&request), super::SURFACE)?,
        );
        Ok(())
    }

    fn note_default(&mut self, name: &str, span: Option<Span>) {
        let note = Diagnostic::note(format!("`{name}` has no picture, so it is one flat colour"))
            .at(self.builder.reader.files.sources.place(span));
        self.builder.notes.push(note.hint(format!(
            "pass `--texture {name}=FILE` or `--texture {name}=noise`"
        )));
    }
}
