//! Sorts a pass's uniforms into built-ins, samplers and parameters.

use std::collections::HashMap;
use std::ops::Range;

use super::{names, places};
use crate::base::diagnostic::{Diagnostic, Failure};
use crate::base::{Span, limits};
use crate::dialect::comments;
use crate::glsl::constant::Constants;
use crate::glsl::outline::{Declaration, Declarator, Outline};
use crate::glsl::{Reader, Shape, Splices, Token};
use crate::sketch::{DefaultSite, Feed, FeedSource, Notation, Parameter, TextureKind};

pub struct Sampler {
    pub name: String,
    pub uniform: String,
    pub kind: TextureKind,
    pub span: Option<Span>,
    /// The comment after it, where glslViewer gives a buffer's size.
    pub comment: String,
    pub is_used: bool,
}

impl Sampler {
    pub fn new(name: &str, kind: TextureKind, span: Option<Span>) -> Self {
        Self {
            name: name.into(),
            uniform: name.into(),
            kind,
            span,
            comment: String::new(),
            is_used: true,
        }
    }
}

/// Everything that a pass needs from outside.
#[derive(Default)]
pub struct Interface {
    pub feeds: Vec<Feed>,
    pub samplers: Vec<Sampler>,
    pub parameters: Vec<Parameter>,
    pub notes: Vec<Diagnostic>,
}

impl Interface {
    pub fn add_parameter(&mut self, uniform: impl Into<String>, parameter: Parameter) {
        self.feeds.push(Feed {
            uniform: uniform.into(),
            shape: parameter.shape,
            source: FeedSource::Parameter(parameter.name.clone()),
        });
        self.parameters.push(parameter);
    }

    /// Fails if there is no room for the uniform at `span`.
    pub fn check_room(
        &self,
        reader: &Reader,
        span: Option<Span>,
        is_endless: bool,
    ) -> Result<(), Failure> {
        if is_endless || self.feeds.len() + self.samplers.len() >= limits::UNIFORMS {
            return reader.fail(
                span,
                format!(
                    "this shader has more uniforms than the limit of {}",
                    limits::UNIFORMS
                ),
            );
        }
        Ok(())
    }

    /// Reads every `uniform` declaration. Initialisers are taken out, since GLSL ES has none.
    pub(super) fn read_uniforms(
        &mut self,
        reader: &mut Reader,
        tokens: &[Token],
        outline: &Outline,
        splices: &mut Splices,
    ) -> Result<(), Failure> {
        if let Some(block) = outline
            .others
            .iter()
            .find(|other| is_uniform_block(&tokens[(*other).clone()]))
        {
            let error = reader.error(
                tokens[block.start].span,
                "firebox cannot feed a uniform block",
            );
            return Err(error.hint("declare its members as plain uniforms").into());
        }
        let mut constants = Constants::default();
        constants.learn(tokens, outline);
        let mut mentions: HashMap<&str, usize> = HashMap::new();
        for word in tokens.iter().filter(|token| token.is_word()) {
            *mentions.entry(&word.text).or_default() += 1;
        }
        let uniforms = || {
            outline
                .variables
                .iter()
                .filter(|declaration| declaration.is("uniform", tokens))
        };
        let is_sampler = |declaration: &&Declaration| {
            TextureKind::of_sampler(&tokens[declaration.type_name].text).is_some()
        };
        let samplers = uniforms()
            .filter(is_sampler)
            .flat_map(|declaration| &declaration.declarators);
        let samplers = samplers
            .map(|declarator| tokens[declarator.name].text.as_str())
            .collect();

        let mut scan = Scan {
            reader,
            tokens,
            outline,
            constants,
            mentions,
            samplers,
            splices,
            interface: self,
        };
        for declaration in uniforms() {
            for declarator in &declaration.declarators {
                let name = &tokens[declarator.name].text;
                let is_used = scan
                    .mentions
                    .get(name.as_str())
                    .is_some_and(|count| *count > 1);
                scan.uniform(name, declaration, declarator, is_used)?;
            }
        }
        Ok(())
    }
}

fn is_uniform_block(statement: &[Token]) -> bool {
    statement.windows(3).any(|words| {
        words[0].is("uniform") && words[1].is_word() && !words[1].is("struct") && words[2].is("{")
    })
}

struct Scan<'a> {
    reader: &'a mut Reader,
    tokens: &'a [Token],
    outline: &'a Outline,
    constants: Constants,
    mentions: HashMap<&'a str, usize>,
    samplers: Vec<&'a str>,
    splices: &'a mut Splices,
    interface: &'a mut Interface,
}

impl Scan<'_> {
    /// Takes in the uniform, or the member of one, that the driver calls `name`.
    fn uniform(
        &mut self,
        name: &str,
        declaration: &Declaration,
        declarator: &Declarator,
        is_used: bool,
    ) -> Result<(), Failure> {
        let (type_name, span) = (
            &self.tokens[declaration.type_name].text,
            self.tokens[declarator.name].span,
        );
        let length = declarator.length.as_ref().map(|length| {
            array_length(
                self.reader,
                &self.constants,
                &self.tokens[length.clone()],
                span,
            )
        });
        let length = length.transpose()?;
        let is_one = length.is_none();
        // Only a struct that holds itself, which the compiler will refuse, goes so deep.
        self.interface
            .check_room(self.reader, span, name.matches('.').count() > 16)?;

        // Only the compiler can work out some arrays' lengths.
        if let Some(shape) = Shape::named(type_name).filter(|_| length != Some(None)) {
            self.numbers(
                name,
                Shape {
                    length: length.flatten(),
                    ..shape
                },
                declarator,
                is_used,
            );
        } else if let Some(kind) = TextureKind::of_sampler(type_name).filter(|_| is_one) {
            let comment = span.and_then(|span| comments::following(self.reader, span));
            let comment = comment
                .map_or("", |comment| self.reader.files.sources.text(comment))
                .trim()
                .to_owned();
            self.interface.samplers.push(Sampler {
                comment,
                is_used,
                ..Sampler::new(name, kind, span)
            });
        } else if let Some(definition) = self
            .outline
            .structs
            .iter()
            .find(|definition| self.tokens[definition.name].is(type_name))
        {
            let elements: Vec<String> = match length {
                None => vec![name.to_owned()],
                Some(length) => (0..length.unwrap_or(0))
                    .map(|index| format!("{name}[{index}]"))
                    .collect(),
            };
            for (element, field) in elements
                .iter()
                .flat_map(|element| definition.fields.iter().map(move |field| (element, field)))
            {
                for member in &field.declarators {
                    self.uniform(
                        &format!("{element}.{}", self.tokens[member.name].text),
                        field,
                        member,
                        is_used,
                    )?;
                }
            }
        } else if is_used && declarator.initialiser.is_none() {
            let kind = if is_one {
                format!("a {type_name}")
            } else {
                format!("this array of {type_name}")
            };
            let warning =
                Diagnostic::warning(format!("firebox cannot feed {kind}, so `{name}` is zero"));
            self.interface
                .notes
                .push(warning.at(self.reader.files.sources.place(span)));
        }
        Ok(())
    }

    fn numbers(&mut self, name: &str, shape: Shape, declarator: &Declarator, is_used: bool) {
        let mut parameter = Parameter::new(name, shape, self.tokens[declarator.name].span);
        if let Some(initialiser) = &declarator.initialiser {
            // What cannot be worked out here stays for a desktop driver to apply.
            if !read_initialiser(
                self.reader,
                &self.constants,
                self.tokens,
                initialiser.clone(),
                &mut parameter,
            ) {
                return;
            }
            self.splices.remove(initialiser.start - 1..initialiser.end);
        }
        let initialiser_slot = parameter.default_site;
        let end = places::declarator_end(self.reader, self.tokens, declarator);
        let warning = end.and_then(|end| comments::describe(self.reader, &mut parameter, end));
        // A value in a comment shows that the shader means a built-in's name as its own.
        let is_annotated = parameter.has_default && parameter.default_site != initialiser_slot;

        let sized = name
            .strip_suffix("Resolution")
            .filter(|sampler| self.samplers.contains(sampler) && shape.rows > 1);
        let source = sized
            .map(|sampler| FeedSource::Sizes(vec![sampler.into()]))
            .or_else(|| names::source_of(name, shape));
        if let Some(source) = source.filter(|_| !is_annotated) {
            return self.interface.feeds.push(Feed {
                uniform: name.into(),
                shape,
                source,
            });
        }
        if name.contains('.') {
            // The struct's text serves every uniform of that type, so no one value belongs in it.
            parameter.default_site = None;
        }
        // Nobody needs telling that an unused uniform has no value.
        parameter.has_default |= !is_used;
        self.interface.notes.extend(warning);
        self.interface.add_parameter(name, parameter);
    }
}

/// The length between an array's brackets, if it can be worked out.
pub fn array_length(
    reader: &Reader,
    constants: &Constants,
    tokens: &[Token],
    span: Option<Span>,
) -> Result<Option<usize>, Failure> {
    let most = limits::UNIFORMS;
    match constants.number(tokens).filter(|length| *length >= 1.0) {
        Some(length) if length > most as f64 => reader.fail(
            span,
            format!("this uniform array is longer than the limit of {most}"),
        ),
        length => Ok(length.map(|length| length as usize)),
    }
}

/// Takes the default from an initialiser. False if its value cannot be worked out.
pub fn read_initialiser(
    reader: &mut Reader,
    constants: &Constants,
    tokens: &[Token],
    range: Range<usize>,
    parameter: &mut Parameter,
) -> bool {
    let expression = &tokens[range.clone()];
    let Some(value) = constants
        .evaluate(expression)
        .filter(|value| value.len() == parameter.shape.count())
    else {
        return false;
    };
    parameter.set_default(value);
    let span = places::initialiser(reader, tokens, range);
    parameter.default_site = span.map(|span| DefaultSite {
        span,
        before: "",
        after: "",
        notation: Notation::Glsl,
    });
    true
}
