//! What becomes of each uniform, sampler and varying over there.

use std::collections::BTreeSet;

use firebox_core::hosts::common::{comments, names};
use firebox_core::rewrite::varyings;
use firebox_core::sketch::{Builtin, Channel, Feed, FeedSource, Parameter, TextureKind};
use firebox_glsl::diagnostic::Failure;
use firebox_glsl::syntax::{Declaration, Statement};
use firebox_glsl::{Meaning, Shape, Span, SymbolId, Type, generated};

use super::destination::FlatTarget;
use super::port::Port;
use crate::job::{difference, refusal};

/// A `FlatInput` is a uniform or a varying.
#[derive(Clone, Copy)]
struct FlatInput<'a> {
    name: &'a str,
    /// This is `None` for one that the shader leaves to its host to declare.
    symbol: Option<SymbolId>,
}

impl<'a> Port<'a> {
    /// Bakes, maps or declares each uniform and varying.
    pub(super) fn port_inputs(&mut self) -> Result<(), Failure> {
        let tree = self.tree;
        let free: BTreeSet<&str> = tree
            .words()
            .filter(|(.., meaning)| *meaning == Meaning::Free)
            .map(|(_, word, _)| word.text.as_str())
            .collect();
        for name in free {
            let declaration = self.undeclared(FlatInput { name, symbol: None })?;
            self.declare_once(declaration);
        }
        for (statement, declaration) in tree.global_declarations() {
            if tree.has_qualifier(declaration, "uniform") || varyings::is_varying(tree, declaration)
            {
                self.declaration(statement, declaration)?;
            }
        }
        Ok(())
    }

    fn declare_once(&mut self, declaration: String) {
        if !declaration.is_empty() && !self.header.contains(&declaration) {
            self.header.push(declaration);
        }
    }

    /// Gives what `input` is called over there.
    fn input_name(&self, input: FlatInput<'_>) -> String {
        let renamed = input.symbol.map(|symbol| self.name_of(symbol));
        renamed.unwrap_or_else(|| input.name.to_owned())
    }

    /// Declares, or maps, what firebox would have declared.
    fn undeclared(&mut self, input: FlatInput<'_>) -> Result<String, Failure> {
        if let Some(declaration) = self.supplied_by_host(input)? {
            return Ok(declaration);
        }
        Ok(match input.name {
            "gl_TexCoord" => self.varying(input, &Type::Unknown),
            "gl_Color" => {
                self.replace_global(input.name, None, "vec4(1.0)");
                String::new()
            }
            name if names::VARYINGS.contains(&name) => {
                self.varying(input, &Type::Numeric(Shape::floats(2)))
            }
            _ => String::new(),
        })
    }

    fn declaration(
        &mut self,
        statement: &Statement,
        declaration: &Declaration,
    ) -> Result<(), Failure> {
        let tree = self.tree;
        let declared = declaration.declarators.iter();
        let symbols: Vec<SymbolId> = declared
            .filter_map(|each| tree.meaning(each.name()).symbol())
            .collect();
        let is_uniform = tree.has_qualifier(declaration, "uniform");
        let is_struct = Type::builtin(tree.type_name(declaration)).is_none();
        if is_struct {
            // It stays as a global, whose fields the entry point fills in.
            self.remove_qualifiers(declaration);
            for &symbol in symbols.iter().filter(|_| is_uniform) {
                let own = &tree[symbol];
                self.assign_member(&own.value_type, &own.name, &self.name_of(symbol))?;
            }
            return Ok(());
        }
        let bytes = self.parsed.bytes(statement.range.clone());
        let last = symbols.last().filter(|_| is_uniform);
        if let Some(parameter) = last.and_then(|&last| self.sketch.parameter(&tree[last].name)) {
            self.drop_annotation(parameter, bytes.end);
        }
        let mut parts = Vec::new();
        for symbol in symbols {
            let input = FlatInput {
                name: &tree[symbol].name,
                symbol: Some(symbol),
            };
            let part = if !is_uniform {
                self.varying(input, &tree[symbol].value_type)
            } else if let Some(parameter) = self.parameter_in(input.name) {
                self.bake(parameter, &self.name_of(symbol))
            } else {
                let supplied = self.supplied_by_host(input)?;
                supplied.ok_or_else(|| cannot_bake(input.name, tree.type_name(declaration)))?
            };
            parts.push(part);
        }
        let text = parts.join(" ");
        self.edits.replace_declaration(bytes, text.trim());
        Ok(())
    }

    /// Cuts the comment after the byte `end` down to its description, since a constant has no other value or range.
    fn drop_annotation(&mut self, parameter: &Parameter, end: usize) {
        let parsed = self.parsed;
        let sources = &parsed.reader.files.sources;
        let after = Span::new(parsed.file, end..end);
        let Some(comment) = comments::annotation_after(sources, &parsed.lexed, after) else {
            return;
        };
        let start = parsed.text()[..comment.range().start].trim_end().len();
        let description = match parameter.description.as_str() {
            "" => String::new(),
            prose if sources.text(comment).starts_with("/*") => format!(" /* {prose} */"),
            prose => format!(" // {prose}"),
        };
        self.edits.replace(start..comment.range().end, description);
    }

    /// Finds the parameter that feeds `uniform`. The member of a block may have another name in the code.
    fn parameter_in(&self, uniform: &str) -> Option<&'a Parameter> {
        let feed = self.pass.feeds.iter().find(|feed| feed.uniform == uniform);
        self.sketch.parameter(match feed.map(|feed| &feed.source) {
            Some(FeedSource::Parameter(name)) => name,
            _ => uniform,
        })
    }

    /// Writes the declaration that gives `name` the present value of `parameter`.
    pub(super) fn bake(&mut self, parameter: &Parameter, name: &str) -> String {
        let shape = parameter.shape;
        // GLSL ES 1.00 has no array constants.
        if shape.length.is_some() && self.destination == FlatTarget::Webgl1 {
            self.assign(parameter, name);
            return format!("{};", shape.declare(name));
        }
        let value = shape.literal(parameter.value(&self.job.tuned.values));
        format!("const {} = {value};", shape.declare(name))
    }

    fn assign(&mut self, parameter: &Parameter, target: &str) {
        let shape = parameter.shape;
        let value = parameter.value(&self.job.tuned.values);
        if shape.length.is_none() {
            let literal = shape.literal(value);
            return self.opening.push(format!("{target} = {literal};"));
        }
        for (index, element) in value.chunks(shape.element().count()).enumerate() {
            let literal = shape.element().literal(element);
            self.opening.push(format!("{target}[{index}] = {literal};"));
        }
    }

    /// Gives its values to a struct, or to a part of one. It is `name` here and `target` over there.
    fn assign_member(
        &mut self,
        value_type: &Type,
        name: &str,
        target: &str,
    ) -> Result<(), Failure> {
        let tree = self.tree;
        if let Some(parameter) = self.parameter_in(name) {
            self.assign(parameter, target);
            return Ok(());
        }
        match value_type {
            Type::Struct(owner) => tree[*owner].fields().iter().try_for_each(|&field| {
                let name = format!("{name}.{}", tree[field].name);
                let target = format!("{target}.{}", self.name_of(field));
                if let Some(parameter) = self.sketch.parameter(&name)
                    && let Some((_, declarator)) = tree.declaration_of(field)
                {
                    let end = self.parsed.bytes(declarator.range.clone()).end;
                    self.drop_annotation(parameter, end);
                }
                self.assign_member(&tree[field].value_type, &name, &target)
            }),
            Type::Array(element, Some(length)) => (0..*length).try_for_each(|index| {
                let name = format!("{name}[{index}]");
                self.assign_member(element, &name, &format!("{target}[{index}]"))
            }),
            Type::Opaque(type_name) => Err(cannot_bake(name, type_name)),
            _ => Err(cannot_bake(name, "field that firebox does not feed")),
        }
    }

    /// Gives the declaration, which may be empty, for a built-in uniform or a sampler. Anything else has
    /// none.
    fn supplied_by_host(&mut self, input: FlatInput<'_>) -> Result<Option<String>, Failure> {
        let pass = self.pass;
        if let Some(channel) = pass.channels.iter().find(|each| each.name == input.name) {
            return self.sampler(input, channel).map(Some);
        }
        match pass.feeds.iter().find(|each| each.uniform == input.name) {
            Some(feed) => self.builtin_uniform(input, feed),
            None => Ok(None),
        }
    }

    fn builtin_uniform(
        &mut self,
        input: FlatInput<'_>,
        feed: &Feed,
    ) -> Result<Option<String>, Failure> {
        let name = input.name;
        let shape = feed.shape;
        let (value, usual) = match &feed.source {
            FeedSource::Parameter(_) | FeedSource::Constant(_) => return Ok(None),
            source if self.destination == FlatTarget::Webgl1 => {
                if matches!(source, FeedSource::Sizes(_))
                    && self.pass.fragment.tree.words().any(|(_, word, meaning)| {
                        word.is(name) && matches!(meaning, Meaning::Refers(_))
                    })
                {
                    self.warnings.push(difference(format!(
                        "set `{name}` to the size of its picture over there"
                    )));
                }
                return Ok(Some(format!("uniform {};", shape.declare(name))));
            }
            // The arrays have the same names and types there.
            _ if shape.length.is_some() => return Ok(Some(String::new())),
            FeedSource::Playback(..) => return Ok(None),
            FeedSource::Builtin(builtin) => on_shadertoy(*builtin),
            FeedSource::Sizes(channels) => {
                let number = self.channel_number(&channels[0])?;
                (format!("iChannelResolution[{number}]"), Shape::floats(3))
            }
        };
        let value = reshaped(value, usual, shape);
        // Where a local would hide the new name, the old one stays, as a global.
        let words = generated(&value);
        let is_hidden = words.iter().any(|it| self.names.may_be_hidden(&it.text));
        if is_hidden && !words.iter().any(|word| word.is(name)) {
            self.opening.push(format!("{name} = {value};"));
            return Ok(Some(format!("{};", shape.declare(name))));
        }
        self.replace_global(name, input.symbol, &value);
        Ok(Some(String::new()))
    }

    fn sampler(&mut self, input: FlatInput<'_>, channel: &Channel) -> Result<String, Failure> {
        let name = input.name;
        let type_name = channel.kind.sampler();
        let (new_name, declaration) = match self.destination {
            FlatTarget::Webgl1 => {
                let new_name = self.input_name(input);
                let declaration = format!("uniform {type_name} {new_name};");
                (new_name, declaration)
            }
            FlatTarget::Shadertoy if channel.kind != TextureKind::Flat => {
                let message = format!("`{name}` is a {type_name}, which the text alone cannot say");
                return Err(refusal(message).into());
            }
            FlatTarget::Shadertoy => (
                format!("iChannel{}", self.channel_number(name)?),
                String::new(),
            ),
        };
        self.replace_global(name, input.symbol, &new_name);
        let message =
            format!("the picture of `{name}` is not in the file: bind it to `{new_name}` there");
        self.warnings.push(difference(message));
        Ok(declaration)
    }

    /// Says which of Shadertoy's four channels a sampler becomes. Those named for one keep it.
    fn channel_number(&self, name: &str) -> Result<usize, Failure> {
        let own_number = |name: &str| names::channel_number(name).filter(|number| *number < 4);
        if let Some(number) = own_number(name) {
            return Ok(number);
        }
        let samplers = || self.pass.channels.iter().map(|each| each.name.as_str());
        let free = (0..4).filter(|&number| {
            let is_hidden = self.names.may_be_hidden(&format!("iChannel{number}"));
            !is_hidden && samplers().all(|each| own_number(each) != Some(number))
        });
        let unnumbered = samplers().filter(|each| own_number(each).is_none());
        match unnumbered.zip(free).find(|(sampler, _)| *sampler == name) {
            Some((_, number)) => Ok(number),
            None => Err(refusal("it has more samplers than Shadertoy's four").into()),
        }
    }

    /// Makes a varying a global that the entry point works out, and gives its declaration.
    fn varying(&mut self, input: FlatInput<'_>, value_type: &Type) -> String {
        let mut new_name = self.input_name(input);
        let mut shape = value_type.shape().unwrap_or(Shape::floats(4));
        if input.name == "gl_TexCoord" {
            new_name = self.names.taken.unused("texCoord");
            shape = Shape::floats(4).array(shape.length.unwrap_or(1));
            self.replace_global(input.name, input.symbol, &new_name);
        }
        let size = self.size_uniform();
        let uv = format!("(gl_FragCoord.xy / vec2({size}))");
        if let Some(assignment) = varyings::value(input.name, value_type, &uv, &size) {
            self.opening.push(format!("{new_name}{assignment};"));
        }
        format!("{};", shape.declare(&new_name))
    }

    /// Gives the uniform that holds the picture's size over there.
    fn size_uniform(&mut self) -> String {
        if self.destination == FlatTarget::Webgl1 {
            let is_size = |feed: &&Feed| feed.source == FeedSource::Builtin(Builtin::Resolution);
            if let Some(own) = self.pass.feeds.iter().find(is_size) {
                return own.uniform.clone();
            }
            self.declare_once("uniform vec3 iResolution;".to_owned());
        }
        "iResolution".into()
    }
}

fn cannot_bake(name: &str, type_name: &str) -> Failure {
    let message = format!("the uniform `{name}`, a {type_name}, cannot be baked in");
    refusal(message).into()
}

/// Makes an expression of shape `to` from `value`, which has the shape `from`.
fn reshaped(value: String, from: Shape, to: Shape) -> String {
    if to == from {
        value
    } else if to == Shape::floats(2) {
        format!("{value}.xy")
    } else {
        let padding = ", 0".repeat(to.rows.saturating_sub(from.rows));
        format!("{to}({value}{padding})")
    }
}

/// Gives Shadertoy's expression for a built-in, and its type.
fn on_shadertoy(builtin: Builtin) -> (String, Shape) {
    let (value, shape) = match builtin {
        Builtin::Time => ("iTime", Shape::floats(1)),
        Builtin::Delta | Builtin::Elapsed => ("iTimeDelta", Shape::floats(1)),
        Builtin::FrameFromOne => ("(iFrame + 1)", Shape::INT),
        Builtin::CalendarDate => ("(iDate + vec4(0, 1, 0, 0))", Shape::floats(4)),
        Builtin::PixelSize => ("(1.0 / iResolution.xy)", Shape::floats(2)),
        Builtin::Button => ("vec4(iMouse.z > 0.0, 0, 0, 0)", Shape::floats(4)),
        Builtin::Frame => ("iFrame", Shape::INT),
        Builtin::FrameRate => ("iFrameRate", Shape::floats(1)),
        Builtin::Date => ("iDate", Shape::floats(4)),
        Builtin::Resolution | Builtin::TargetSize => ("iResolution", Shape::floats(3)),
        Builtin::Drag | Builtin::Pointer => ("iMouse", Shape::floats(4)),
        Builtin::UnitPointer => ("(iMouse.xy / iResolution.xy)", Shape::floats(2)),
        Builtin::SampleRate => ("iSampleRate", Shape::floats(1)),
        Builtin::SurfaceSize => ("(iResolution.xy / iResolution.y)", Shape::floats(2)),
        Builtin::CubeFace | Builtin::TileOrigin | Builtin::KeepsAlpha => ("0", Shape::INT),
    };
    (value.into(), shape)
}
