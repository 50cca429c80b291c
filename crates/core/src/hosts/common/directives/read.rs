//! Gathers what a pass's directives ask for.

use firebox_glsl::diagnostic::{Code, Diagnostic, Failure, Faults};
use firebox_glsl::preprocess::Directive;
use firebox_glsl::{Span, Token, Tree, generated};

use super::{channel, keyboard, uniform};
use crate::files::Reader;
use crate::hosts::common::channels::{ChannelRequest, ChannelRequests, ChannelSource};
use crate::hosts::common::interface::{Interface, too_many_uniforms};
use crate::hosts::common::names::channel_number;
use crate::limits;
use crate::media::is_sound_path;
use crate::rewrite::Edits;
use crate::rewrite::rename::Renames;
use crate::sketch::{Parameter, Sampling, SoundForm};

/// A sound file that an `#iChannel` directive names makes this texture.
pub const SOUND_FORM: SoundForm = SoundForm::Decibels { samples: 512 };

/// Says whether `#name` is a directive that binds a channel or declares a uniform or a pass.
pub fn is_directive(name: &str) -> bool {
    channel_number(name).is_some() || matches!(name, "iUniform" | "iKeyboard" | "iPass" | "iSound")
}

/// `Directives` holds all that the directives of one pass ask for.
#[derive(Clone, Default)]
pub struct Directives {
    pub requests: ChannelRequests,
    /// These files are drawn first, in this order. The directive is firebox's own, for a project's buffers
    /// have an order that their channels alone do not give.
    pub passes: Vec<(String, Span)>,
    /// This is the file of the Sound pass. The directive is firebox's own too.
    pub sound: Option<(String, Span)>,
    pub parameters: Vec<Parameter>,
    notes: Vec<Diagnostic>,
}

impl Directives {
    /// Gathers what `directives` ask for, and reports those that cannot be read.
    pub fn read(
        directives: &[Directive],
        reader: &Reader,
        faults: &mut Faults,
    ) -> Result<Self, Failure> {
        let mut read = Self::default();
        // A setting may come before the channel that it is for.
        let is_setting =
            |each: &&Directive| each.arguments.first().is_some_and(|first| first.is(":"));
        let (settings, others): (Vec<_>, Vec<_>) = directives.iter().partition(is_setting);
        for directive in others.into_iter().chain(settings) {
            if directive.name.is("iUniform") && read.parameters.len() >= limits::UNIFORMS {
                return Err(too_many_uniforms(reader, directive.name.span));
            }
            faults.recover(read.add(directive, reader))?;
        }
        Ok(read)
    }

    fn add(&mut self, directive: &Directive, reader: &Reader) -> Result<(), Failure> {
        let name = directive.name.text.as_str();
        let is_channel = channel_number(name).is_some();
        let quoted = directive.arguments.last().and_then(Token::unquoted);
        match (name, &directive.arguments[..], quoted) {
            ("version" | "extension" | "StrictCompatibility", ..) => {}
            ("iUniform", ..) => self.parameters.push(uniform::read(directive, reader)?),
            ("iKeyboard", ..) => {
                let request =
                    ChannelRequest::new(ChannelSource::Keyboard { rows: 4 }, Sampling::EXACT);
                self.requests.insert(keyboard::SAMPLER.into(), request);
            }
            ("iPass", [_], Some(path)) => {
                let path = path.trim_start_matches("file://");
                self.passes.push((path.into(), directive.span));
            }
            ("iSound", [_], Some(path)) => {
                self.sound = Some((path.trim_start_matches("file://").into(), directive.span))
            }
            (_, [path], Some(text)) if is_channel => {
                let mut request = ChannelRequest::named(text);
                request.span = path.span;
                if let ChannelSource::File(file) | ChannelSource::Url(file) = &request.source {
                    request.sound_form = is_sound_path(file).then_some(SOUND_FORM);
                }
                self.requests.insert(name.into(), request);
            }
            (_, [_, colon, setting, value], Some(_)) if is_channel && colon.is(":") => {
                let sources = &reader.files.sources;
                match self.requests.get_mut(name) {
                    Some(request) => channel::apply_setting(request, setting, value, sources)?,
                    None => {
                        let message = format!("`{name}` has no input to set");
                        let warning = reader.warning(Code::Ignored, directive.name.span, message);
                        self.notes.push(warning);
                    }
                }
            }
            _ if is_directive(name) => {
                let message = format!("cannot read this `#{name}`");
                let error = reader.error(Code::BadDirective, Some(directive.span), message);
                let hint =
                    "write it as `#iChannel0 \"picture.png\"` or `#iChannel0::WrapMode \"Clamp\"`";
                return Err(error.hint(hint).into());
            }
            _ => {
                let message = format!("firebox has no directive `#{name}`");
                return reader.fail(Code::BadDirective, directive.name.span, message);
            }
        }
        Ok(())
    }

    /// Adds the declarations that the directives stand for, unless the code has them itself.
    pub fn declare(&self, tree: Tree) -> Tree {
        let mut header = String::new();
        for (index, parameter) in self.parameters.iter().enumerate() {
            let name = &parameter.name;
            let earlier = &self.parameters[..index];
            if earlier.iter().all(|each| each.name != *name) && tree.global(name).is_none() {
                header += &format!("uniform {};", parameter.shape.declare(name));
            }
        }
        if self.requests.contains_key(keyboard::SAMPLER) {
            header += &keyboard::declarations(&tree);
        }
        let mut edits = Edits::default();
        edits.insert(0, generated(&header));
        edits.apply(tree)
    }

    /// Puts each `#iUniform` in place of what was read from its declaration.
    pub fn describe_uniforms(&self, interface: &mut Interface, renames: &Renames) {
        interface.notes.extend_from_slice(&self.notes);
        for parameter in &self.parameters {
            let name = &parameter.name;
            let uniform = renames.current(name);
            interface.parameters.retain(|each| each.name != *name);
            interface.feeds.retain(|feed| feed.uniform != uniform);
            interface.add_parameter(uniform, parameter.clone());
        }
    }
}
