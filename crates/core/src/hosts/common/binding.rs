//! Binds each sampler of a pass to a picture, a stream, another pass or the keyboard.

use std::sync::Arc;

use firebox_glsl::diagnostic::Failure;

use super::builder::Builder;
use super::channels::{BLACK, ChannelRequest, ChannelSource};
use super::interface::Sampler;
use super::pass::UnboundPass;
use super::streams;
use crate::media::{is_media_path, is_sound_path, is_video_path, remote_name};
use crate::sketch::{Channel, Image, Input, Output, Pass, Sampling};

impl Builder<'_> {
    /// Binds the channels of `unbound`, whose requests must name no more shader files, and takes its
    /// parameters.
    pub fn finish_pass(
        &mut self,
        name: String,
        unbound: UnboundPass,
        output: Output,
    ) -> Result<Pass, Failure> {
        self.written.extend(unbound.written);
        let mut interface = unbound.interface;
        let requests = unbound.directives.requests;
        let mut samplers = interface.samplers;
        // A channel that is never sampled still has a size for the shader to read.
        for (channel, request) in &requests {
            if samplers.iter().all(|sampler| sampler.name != *channel) {
                samplers.push(Sampler::new(channel, request.kind, None));
            }
        }
        let channels: Vec<Channel> = samplers
            .iter()
            .map(|sampler| self.bind(sampler, requests.get(&sampler.name), &name))
            .collect::<Result<_, _>>()?;

        streams::feed_playback(&channels, &mut interface.feeds, &mut interface.parameters);
        self.add_parameters(interface.parameters)?;
        self.notes.extend(interface.notes);
        self.code_files.extend(unbound.files);
        Ok(Pass {
            name,
            file: unbound.file,
            fragment: unbound.code,
            vertex: unbound.vertex,
            size_formulas: None,
            feeds: interface.feeds,
            channels,
            output,
            es_failure: unbound.es_failure,
            active_code: Some(unbound.active_code),
            macros: unbound.macros,
        })
    }

    /// Binds `sampler` to what `--texture` gives it, or else to what `asked` for.
    pub fn bind(
        &mut self,
        sampler: &Sampler,
        asked: Option<&ChannelRequest>,
        pass: &str,
    ) -> Result<Channel, Failure> {
        use ChannelSource::{Itself, Keyboard, Pass};

        // A project uses one name in each pass, and a sound or a video is never meant to replace its buffers.
        let source = asked.map(|asked| &asked.source);
        let is_buffer = matches!(source, Some(Pass(_) | Itself | Keyboard { .. }));
        let is_stream = |text: &str| {
            matches!(text, "mic" | "camera") || is_sound_path(text) || is_video_path(text)
        };
        let given = self.options.texture(&sampler.name);
        let given = given.filter(|text| !(is_buffer && is_stream(text)));
        let given = given.map(ChannelRequest::named);
        let is_given = given.is_some();
        let mut request = match (given, asked) {
            (Some(given), Some(asked)) => ChannelRequest {
                source: given.source,
                span: None,
                ..asked.clone()
            },
            (Some(given), None) => given,
            (None, Some(asked)) => asked.clone(),
            (None, None) if let Some(named) = self.named_in_comment(sampler) => named,
            (None, None) => self.black(sampler),
        };
        request.kind = sampler.kind;
        let input = match &request.source {
            Pass(name) => Input::Pass(name.clone()),
            Itself => Input::Pass(pass.to_owned()),
            Keyboard { rows } => Input::Keyboard { rows: *rows },
            ChannelSource::Ready(image) if image.kind == request.kind => {
                Input::Image(image.clone())
            }
            ChannelSource::Solid(colour) => {
                Input::Image(Arc::new(Image::solid(request.kind, *colour)))
            }
            _ => match self.stream(&sampler.name, &request, is_given)? {
                Some(input) => input,
                None => Input::Image(self.image(&request)?),
            },
        };
        Ok(Channel {
            name: sampler.name.clone(),
            uniform: sampler.uniform.clone(),
            kind: sampler.kind,
            input,
            sampling: request.sampling,
        })
    }

    /// Asks for the picture that a sampler's comment names. A comment that names no file is only prose.
    fn named_in_comment(&mut self, sampler: &Sampler) -> Option<ChannelRequest> {
        let name = sampler.comments.first()?.trim();
        let span = sampler.span.filter(|_| is_media_path(remote_name(name)))?;
        let mut request = ChannelRequest::named(name);
        request.span = Some(span);
        if let ChannelSource::File(path) = &request.source {
            let folders = self.options.media.as_slice();
            self.reader.files.find(path, span.file, folders)?;
        }
        Some(request)
    }

    fn black(&mut self, sampler: &Sampler) -> ChannelRequest {
        if sampler.is_used {
            self.note_unbound(sampler, "is black");
        }
        ChannelRequest::new(ChannelSource::Solid(BLACK), Sampling::EXACT)
    }
}
