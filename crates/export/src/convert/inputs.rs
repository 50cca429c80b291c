//! Gives each uniform its meaning in an export: a control, a texture, a constant, or a value from the entry function.

use firebox_core::media::Media;
use firebox_core::sketch::{
    Builtin, Feed, FeedSource, Input, Parameter, Pass, Playback, SAMPLE_RATE,
};
use firebox_glsl::diagnostic::Failure;
use firebox_glsl::syntax::BinaryOperator::{Add, Divide, Less, Multiply};
use firebox_glsl::{Scalar, Shape};

use super::stage::ConvertedStage;
use super::textures;
use crate::job::ExportJob;
use crate::module::{Block, ExportedControl, Expr, Module, NameId, NameKind, Stmt, ValueType};

/// `render` counts its frames at this rate.
const FRAME_RATE: f64 = 60.0;

struct Linker<'a> {
    module: &'a mut Module,
    job: &'a ExportJob<'a>,
    pass: &'a Pass,
    media: &'a dyn Media,
}

/// Links every uniform of `stages`, and gives the statements that set the host's inputs.
pub(super) fn link(
    module: &mut Module,
    job: &ExportJob<'_>,
    pass: &Pass,
    stages: &[ConvertedStage],
    media: &dyn Media,
) -> Result<Block, Failure> {
    let mut linker = Linker {
        module,
        job,
        pass,
        media,
    };
    let mut opening = Vec::new();
    for (uniform, name) in stages.iter().flat_map(|stage| &stage.uniforms) {
        opening.extend(linker.uniform(uniform, *name)?);
    }
    Ok(opening)
}

impl Linker<'_> {
    fn uniform(&mut self, uniform: &str, name: NameId) -> Result<Option<Stmt>, Failure> {
        let value_type = self.module.names[name].value_type.clone();
        if let ValueType::Sampler(kind) = value_type {
            let channel = self
                .pass
                .channels
                .iter()
                .find(|channel| channel.uniform == uniform);
            textures::add(
                self.module,
                &self.job.settings.stem,
                name,
                kind,
                channel,
                self.media,
            )?;
            return Ok(None);
        }
        let value = match self.pass.feeds.iter().find(|feed| feed.uniform == uniform) {
            Some(feed)
                if let Some(parameter) = self.parameter(feed, &self.module.names[name].text) =>
            {
                self.make_control(name, parameter);
                return Ok(None);
            }
            Some(feed) => self.value(feed)?,
            None if self
                .pass
                .feeds
                .iter()
                .any(|feed| is_member(&feed.uniform, uniform)) =>
            {
                let members = self.members(uniform, &value_type)?;
                self.set_initial_value(name, Some(members));
                return Ok(None);
            }
            None => return Ok(None),
        };
        if self.module.is_constant(&value) {
            self.set_initial_value(name, Some(value));
            return Ok(None);
        }
        self.set_initial_value(name, None);
        self.module.host_inputs.push(name);
        Ok(Some(Stmt::Expression(self.module.read(name).assign(value))))
    }

    /// Builds a struct or an array of structs from the feeds of its members, whose names start with `path`.
    fn members(&mut self, path: &str, value_type: &ValueType) -> Result<Expr, Failure> {
        if let Some(feed) = self.pass.feeds.iter().find(|feed| feed.uniform == path) {
            return match self.parameter(feed, path) {
                Some(parameter) => Ok(self.new_control(parameter)),
                None => self.value(feed),
            };
        }
        let names = &self.module.names;
        let parts: Vec<(String, ValueType)> = match value_type {
            ValueType::Array(element, length) => (0..*length)
                .map(|index| (format!("{path}[{index}]"), (**element).clone()))
                .collect(),
            ValueType::Struct(owner) => {
                let fields = names.fields(*owner).iter().map(|&field| &names[field]);
                fields
                    .map(|field| (format!("{path}.{}", field.text), field.value_type.clone()))
                    .collect()
            }
            _ => return Ok(Expr::zero(value_type)),
        };
        let parts = parts.iter().map(|(path, part)| self.members(path, part));
        Ok(Expr::construct(
            value_type.clone(),
            parts.collect::<Result<_, _>>()?,
        ))
    }

    /// Gives the control that `feed` becomes, if it is a parameter or the mouse.
    fn parameter(&self, feed: &Feed, called: &str) -> Option<Parameter> {
        let tuned = self.job.tuned;
        match &feed.source {
            FeedSource::Parameter(name) => {
                let parameter = tuned.sketch.parameter(name)?;
                Some(Parameter {
                    default: parameter.value(&tuned.values).clone(),
                    ..parameter.clone()
                })
            }
            FeedSource::Builtin(builtin) if builtin.follows_mouse() => Some(host_parameter(
                called,
                feed.shape,
                feed.shape.filled(0.0),
                builtin.help(),
            )),
            _ => None,
        }
    }

    fn value(&mut self, feed: &Feed) -> Result<Expr, Failure> {
        let element = feed.shape.element();
        let mut elements = Vec::new();
        match &feed.source {
            FeedSource::Constant(numbers) => return Ok(Expr::constant(feed.shape, numbers)),
            FeedSource::Parameter(_) => return Ok(Expr::zero(&feed.shape.into())),
            FeedSource::Builtin(builtin) => {
                elements = vec![self.builtin(*builtin, element); feed.shape.length.unwrap_or(1)]
            }
            FeedSource::Sizes(channels) => {
                for name in channels {
                    let channel = self
                        .pass
                        .channels
                        .iter()
                        .find(|channel| channel.name == *name);
                    let size = channel
                        .map(|channel| textures::size(channel, self.media))
                        .transpose()?;
                    elements.push(Expr::constant(
                        element,
                        &size.unwrap_or_default()[..element.rows],
                    ));
                }
            }
            FeedSource::Playback(asked, channels) => elements.extend(
                channels
                    .iter()
                    .map(|name| self.playback(*asked, name).cast(element.scalar)),
            ),
        }
        Ok(match feed.shape.length {
            Some(_) => Expr::construct(feed.shape, elements),
            None => elements.swap_remove(0),
        })
    }

    fn playback(&self, asked: Playback, channel: &str) -> Expr {
        match self
            .pass
            .channels
            .iter()
            .find(|each| each.name == channel)
            .map(|each| &each.input)
        {
            Some(Input::Stream(stream)) if asked != Playback::Position => {
                Expr::float(stream.playback(asked, 0.0).unwrap_or(0.0))
            }
            _ => self.module.read(self.module.entry.time),
        }
    }

    /// Gives the value that `render` feeds to a built-in uniform of `shape`.
    fn builtin(&mut self, builtin: Builtin, shape: Shape) -> Expr {
        let time = self.module.read(self.module.entry.time);
        let resolution = self.module.read(self.module.entry.resolution);
        let parts = match builtin {
            Builtin::Time => vec![time],
            Builtin::Delta | Builtin::Elapsed => {
                vec![Expr::float(1.0).binary(Divide, Expr::float(FRAME_RATE))]
            }
            Builtin::Frame => vec![self.frame()],
            Builtin::FrameFromOne => vec![self.frame().binary(Add, Expr::number(Scalar::Int, 1.0))],
            Builtin::FrameRate => vec![Expr::float(FRAME_RATE)],
            Builtin::Date | Builtin::CalendarDate => {
                let start = vec![
                    2000.0,
                    f64::from(builtin == Builtin::CalendarDate),
                    1.0,
                    0.0,
                ];
                let date = self.new_control(host_parameter(
                    "startDate",
                    Shape::floats(4),
                    start,
                    builtin.help(),
                ));
                vec![
                    date.clone().swizzle("xyz"),
                    date.swizzle("w").binary(Add, time),
                ]
            }
            Builtin::Resolution | Builtin::TargetSize => vec![resolution, Expr::float(1.0)],
            Builtin::PixelSize => vec![Expr::float(1.0).binary(Divide, resolution)],
            Builtin::SurfaceSize => vec![
                resolution
                    .clone()
                    .swizzle("x")
                    .binary(Divide, resolution.swizzle("y")),
                Expr::float(1.0),
            ],
            Builtin::SampleRate => vec![Expr::float(SAMPLE_RATE.into())],
            _ => Vec::new(),
        };
        fitted(parts, shape)
    }

    fn frame(&mut self) -> Expr {
        let help = "The number of the frame. Below 0, it follows the time at 60 frames a second.";
        let set = self.new_control(host_parameter("frameNumber", Shape::INT, vec![-1.0], help));
        let frames = self
            .module
            .read(self.module.entry.time)
            .binary(Multiply, Expr::float(FRAME_RATE));
        let counted = frames.binary(Add, Expr::float(0.5)).cast(Scalar::Int);
        set.clone()
            .binary(Less, Expr::number(Scalar::Int, 0.0))
            .choose(counted, set)
    }

    /// Declares a control that is no uniform of the shader's own, unless an equal one is there already.
    fn new_control(&mut self, parameter: Parameter) -> Expr {
        if let Some(known) = self
            .module
            .controls
            .iter()
            .find(|control| control.parameter == parameter)
        {
            return self.module.read(known.name);
        }
        let name =
            self.module
                .names
                .add(&parameter.name, parameter.shape.into(), NameKind::Control);
        self.module.body.insert(0, Stmt::Declare(name, None));
        self.make_control(name, parameter);
        self.module.read(name)
    }

    fn make_control(&mut self, name: NameId, parameter: Parameter) {
        self.module.names[name].kind = NameKind::Control;
        self.module.names[name].text.clone_from(&parameter.name);
        self.module
            .controls
            .push(ExportedControl { name, parameter });
        self.set_initial_value(name, None);
    }

    fn set_initial_value(&mut self, name: NameId, value: Option<Expr>) {
        let mut body = self.module.body.iter_mut();
        if let Some(declaration) = body.find(|stmt| stmt.declared_name() == Some(name)) {
            *declaration = Stmt::Declare(name, value);
        }
    }
}

fn host_parameter(name: &str, shape: Shape, default: Vec<f64>, help: &str) -> Parameter {
    Parameter {
        default,
        description: help.to_owned(),
        ..Parameter::new(name, shape, None)
    }
}

fn is_member(path: &str, uniform: &str) -> bool {
    path.strip_prefix(uniform)
        .is_some_and(|rest| rest.starts_with(['.', '[']))
}

/// Makes a value of `shape` from the first components of `parts`, with zeros for any that are missing.
fn fitted(parts: Vec<Expr>, shape: Shape) -> Expr {
    let mut arguments = Vec::new();
    let mut missing = shape.rows;
    for part in parts
        .into_iter()
        .chain(std::iter::repeat_n(Expr::float(0.0), 4))
    {
        let rows = part.shape().rows;
        match missing {
            0 => break,
            _ if rows > missing => {
                arguments.push(part.swizzle(&"xyzw"[..missing]).cast(shape.scalar))
            }
            _ => arguments.push(part.cast(shape.scalar)),
        }
        missing = missing.saturating_sub(rows);
    }
    match arguments.len() {
        1 => arguments.swap_remove(0),
        _ => Expr::construct(shape, arguments),
    }
}
