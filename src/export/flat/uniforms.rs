//! What becomes of each uniform, sampler and varying in a shader's new home.

use std::collections::HashSet;

use super::{Home, Porter};
use crate::base::diagnostic::{Diagnostic, Failure};
use crate::dialect::glsl::names;
use crate::glsl::outline::{Declaration, Declarator};
use crate::glsl::{Shape, Token, generated};
use crate::sketch::{Builtin, Channel, Feed, FeedSource, Parameter, TextureKind};

impl Porter<'_> {
    /// Declares, or maps, what firebox would have declared.
    pub(super) fn undeclared(&mut self, own: &HashSet<&str>) -> Result<(), Failure> {
        let is_missing = |name: &str| {
            !own.contains(name)
                && !name.starts_with("firebox_")
                && self.pass.fragment.mentions(name)
        };
        for feed in self.pass.feeds.iter().filter(|feed| {
            is_missing(&feed.uniform) && !matches!(feed.source, FeedSource::Parameter(_))
        }) {
            let declaration = self.fed(feed, 0)?;
            self.header
                .extend((!declaration.is_empty()).then_some(declaration));
        }
        for channel in self
            .pass
            .channels
            .iter()
            .filter(|channel| is_missing(&channel.name))
        {
            let declaration = self.sampled(channel)?;
            self.header
                .extend((!declaration.is_empty()).then_some(declaration));
        }
        for name in names::VARYINGS.into_iter().filter(|name| is_missing(name)) {
            let declaration = self.varying(name, Shape::floats(2));
            self.header.push(declaration);
        }
        Ok(())
    }

    /// What takes the place of one uniform or varying.
    pub(super) fn declared(
        &mut self,
        tokens: &[Token],
        declaration: &Declaration,
        declarator: &Declarator,
    ) -> Result<String, Failure> {
        let (name, type_name) = (
            tokens[declarator.name].text.as_str(),
            tokens[declaration.type_name].text.as_str(),
        );
        let feed = self.pass.feeds.iter().find(|feed| feed.uniform == name);
        match (
            feed,
            self.pass
                .channels
                .iter()
                .find(|channel| channel.name == name),
            Shape::named(type_name),
        ) {
            (Some(feed), ..) => self.fed(feed, 1),
            (_, Some(channel), _) => self.sampled(channel),
            (.., Some(shape)) if !declaration.is("uniform", tokens) => {
                Ok(self.varying(name, shape))
            }
            _ => Err(Diagnostic::error(format!(
                "the uniform `{name}`, a {type_name}, cannot be baked in"
            ))
            .into()),
        }
    }

    pub(super) fn baked(&mut self, parameter: &Parameter) -> String {
        let (shape, name, value) = (
            parameter.shape,
            &parameter.name,
            parameter.value(&self.job.subject.values),
        );
        if shape.length.is_none() || self.home == Home::Shadertoy {
            return format!("const {} = {};", shape.declare(name), shape.literal(value));
        }
        // GLSL ES 1.00 has no array constants.
        let elements = value.chunks(shape.element().count()).enumerate();
        self.opening.extend(elements.map(|(index, element)| {
            format!("{name}[{index}] = {};", shape.element().literal(element))
        }));
        format!("{};", shape.declare(name))
    }

    /// The declaration for a uniform that the text declares `declared` times, if it needs one.
    fn fed(&mut self, feed: &Feed, declared: usize) -> Result<String, Failure> {
        let (name, shape) = (feed.uniform.as_str(), feed.shape);
        let (value, usual) = match &feed.source {
            FeedSource::Parameter(name) => {
                return Ok(self
                    .job
                    .subject
                    .sketch
                    .parameter(name)
                    .map(|parameter| self.baked(parameter))
                    .unwrap_or_default());
            }
            _ if self.home == Home::Webgl1 => {
                return Ok(format!("uniform {};", shape.declare(name)));
            }
            _ if shape.length.is_some() => return Ok(String::new()),
            FeedSource::Builtin(builtin) => on_shadertoy(*builtin),
            FeedSource::Sizes(channels) => (
                format!("iChannelResolution[{}]", self.channel_number(&channels[0])?),
                Shape::floats(3),
            ),
        };
        let value = match shape {
            _ if shape == usual => value,
            _ if shape == Shape::floats(2) => format!("{value}.xy"),
            _ if shape.rows > usual.rows => {
                format!("{shape}({value}{})", ", 0".repeat(shape.rows - usual.rows))
            }
            _ => format!("{shape}({value})"),
        };
        // The name stays, as a global, if a local or a field would be renamed with it or would hide the new one.
        let is_hidden = generated(&value).iter().any(|word| {
            names::is_supplied(&word.text) && self.names.declarations_of(&word.text) > 0
        });
        if (is_hidden || self.names.declarations_of(name) > declared) && !value.contains(name) {
            self.opening.push(format!("{name} = {value};"));
            return Ok(format!("{};", shape.declare(name)));
        }
        self.edits.rename(name, &value);
        Ok(String::new())
    }

    fn sampled(&mut self, channel: &Channel) -> Result<String, Failure> {
        let (there, declaration) = match self.home {
            Home::Webgl1 => (
                channel.name.clone(),
                format!("uniform {} {};", channel.kind.sampler(), channel.name),
            ),
            Home::Shadertoy if channel.kind != TextureKind::Flat => {
                return Err(Diagnostic::error(format!(
                    "`{}` is a {}, which the text alone cannot say",
                    channel.name,
                    channel.kind.sampler()
                ))
                .into());
            }
            Home::Shadertoy => (
                format!("iChannel{}", self.channel_number(&channel.name)?),
                String::new(),
            ),
        };
        self.edits.rename(&channel.name, &there);
        self.warnings.push(Diagnostic::warning(format!(
            "the picture of `{}` is not in the file: bind it to `{there}` there",
            channel.name
        )));
        Ok(declaration)
    }

    /// Which of Shadertoy's four channels a sampler becomes. Those named for one keep it.
    fn channel_number(&self, name: &str) -> Result<usize, Failure> {
        let own = |name: &str| names::channel_number(name).filter(|number| *number < 4);
        let samplers = || {
            self.pass
                .channels
                .iter()
                .map(|channel| channel.name.as_str())
        };
        let free = (0..4).filter(|number| samplers().all(|sampler| own(sampler) != Some(*number)));
        let given = || {
            samplers()
                .filter(|sampler| own(sampler).is_none())
                .zip(free)
                .find(|(sampler, _)| *sampler == name)
                .map(|(_, number)| number)
        };
        own(name)
            .or_else(given)
            .ok_or_else(|| Diagnostic::error("it has more samplers than Shadertoy's four").into())
    }

    fn varying(&mut self, name: &str, shape: Shape) -> String {
        let is_size = |feed: &&Feed| {
            self.home == Home::Webgl1 && feed.source == FeedSource::Builtin(Builtin::Resolution)
        };
        let size = self
            .pass
            .feeds
            .iter()
            .find(is_size)
            .map(|feed| feed.uniform.as_str());
        let declaration = "uniform vec3 iResolution;".to_owned();
        if self.home == Home::Webgl1 && size.is_none() && !self.header.contains(&declaration) {
            self.header.push(declaration);
        }
        let size = size.unwrap_or("iResolution");
        let value = names::varying_value(
            name,
            shape,
            &format!("(gl_FragCoord.xy / vec2({size}))"),
            size,
        );
        self.opening
            .extend(value.map(|value| format!("{name} = {value};")));
        format!("{};", shape.declare(name))
    }
}

/// Shadertoy's expression for a built-in, and its type.
fn on_shadertoy(builtin: Builtin) -> (String, Shape) {
    let (value, shape) = match builtin {
        Builtin::Time => ("iTime", Shape::floats(1)),
        Builtin::Delta => ("iTimeDelta", Shape::floats(1)),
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
