//! The passes of a sketch kept as ordinary files: the other files that VS Code's `#iChannelN`
//! names, glslViewer's sections, and glslsandbox's `backbuffer`.

use std::collections::HashMap;

use firebox_glsl::diagnostic::{Code, Diagnostic, Failure};
use firebox_glsl::{FileId, Span};

use super::sections::{self, StageSection};
use super::{settings, variants};
use crate::files::ReadError;
use crate::hosts::common::Builder;
use crate::hosts::common::channels::{BLACK, ChannelRequest, ChannelSource};
use crate::hosts::common::interface::Sampler;
use crate::hosts::common::pass::{self, Convention, PassSource, UnboundPass};
use crate::limits;
use crate::media::is_media_path;
use crate::sketch::{
    Channel, Extent, Filter, Input, Output, Pass, PassKind, Sampling, Surface, TextureKind, Wrap,
};

/// Builds the passes of `root` and of every file that it reads, in drawing order.
pub(super) fn passes(builder: &mut Builder<'_>, root: FileId) -> Result<Vec<Pass>, Failure> {
    let mut walk = PassWalk {
        builder,
        passes: Vec::new(),
        names: HashMap::new(),
    };
    walk.give_name(root);
    walk.visit(root)?;
    let mut passes = walk.passes;
    builder.faults.recover(check_kinds(&passes))?;

    let last = passes.len() - 1;
    // In an editor it is a file like any other.
    if passes[last].output == Output::Cube && !builder.is_analysing() {
        let message = "this is a cube pass, which has no picture of its own";
        let hint = "open the shader whose `#iChannelN` names it";
        let error = Diagnostic::error(Code::Unsupported, message).hint(hint);
        builder.faults.report(error)?;
    }
    let name = passes[last].name.clone();
    let reads_it = |channel: &Channel| matches!(&channel.input, Input::Pass(read) if *read == name);
    if variants::is_named("glslviewer", &mut builder.reader, builder.options, root) {
        passes.push(variants::over_black(&name, root));
        builder.surface = Some(Surface::default());
    } else if passes.iter().flat_map(|pass| &pass.channels).any(reads_it) {
        passes.push(Pass::showing(&name, TextureKind::Flat, root));
    } else {
        passes[last].name = "Image".into();
        passes[last].output = Output::Image;
    }
    Ok(passes)
}

/// A `PassWalk` goes from a file to the files that it reads, and gathers their passes.
struct PassWalk<'a, 'b> {
    builder: &'a mut Builder<'b>,
    passes: Vec<Pass>,
    /// Each file that has been reached, finished or not, has the name of its pass here.
    names: HashMap<FileId, String>,
}

impl PassWalk<'_, '_> {
    /// Gives the pass of `file` a name, and tells whether it had none before.
    fn give_name(&mut self, file: FileId) -> bool {
        if self.names.contains_key(&file) {
            return false;
        }
        let path = &self.builder.reader.files.sources[file].path;
        let mut name = path.file_name().unwrap_or_default().display().to_string();
        if name == "Image" || self.names.values().any(|taken| *taken == name) {
            name = format!("{name} {}", self.names.len());
        }
        self.names.insert(file, name);
        true
    }

    /// Adds the passes of a named file, after those that it reads.
    fn visit(&mut self, file: FileId) -> Result<(), Failure> {
        let files = [file];
        let convention = Convention::of_file(&mut self.builder.reader, self.builder.options, file);
        let mut source = PassSource::new(&files, convention);
        source.adaptation =
            variants::adaptation(&mut self.builder.reader, self.builder.options, file);
        let main = pass::compile(self.builder, &source)?;
        if self.names.len() == 1 {
            self.add_sound(&main, &source)?;
        }
        let sections = sections::find(&main);
        let limit = limits::PASSES;
        if self.names.len().max(self.passes.len()) + sections.len() > limit {
            let message = format!("this sketch has more passes than the limit of {limit}");
            return Err(Diagnostic::error(Code::PastLimit, message).into());
        }
        let mut buffers = Vec::new();
        for section in &sections {
            source.define = Some(&section.define);
            buffers.push(pass::compile(self.builder, &source)?);
        }
        let outputs: Vec<Output> = sections
            .iter()
            .map(|section| Output::FloatBuffer(section.extent(buffers.iter().chain([&main]))))
            .collect();
        for ((buffer, section), output) in buffers.into_iter().zip(&sections).zip(outputs) {
            self.add(section.define.clone(), buffer, output, &sections)?;
        }

        let samplers = &main.interface.samplers;
        let output = if main.kind == PassKind::Cube {
            Output::Cube
        } else if samplers.iter().any(|each| is_backbuffer(&each.name)) {
            Output::ByteBuffer(Extent::Scaled(1.0))
        } else {
            Output::FULL_BUFFER
        };
        self.add(self.names[&file].clone(), main, output, &sections)
    }

    fn add(
        &mut self,
        name: String,
        mut pass: UnboundPass,
        output: Output,
        sections: &[StageSection],
    ) -> Result<(), Failure> {
        self.visit_listed(&pass.directives.passes)?;
        self.add_textures_of_settings(&mut pass)?;
        for (channel, request) in &mut pass.directives.requests {
            if self.builder.options.texture(channel).is_none() {
                self.visit_requested(request)?;
            }
        }
        // A sampler that is only declared must not make a buffer depend on the frame before.
        for sampler in pass.interface.samplers.iter().filter(|each| each.is_used) {
            let implied = match sections.iter().find(|each| each.sampler == sampler.name) {
                Some(section) => {
                    let sampling = Sampling::plain(Filter::Linear, Wrap::Repeat);
                    ChannelRequest::new(ChannelSource::Pass(section.define.clone()), sampling)
                }
                None if is_backbuffer(&sampler.name) => ChannelRequest::new(
                    ChannelSource::Pass(self.names[&pass.file].clone()),
                    Sampling::EXACT,
                ),
                None => continue,
            };
            let requests = &mut pass.directives.requests;
            requests.entry(sampler.name.clone()).or_insert(implied);
        }
        self.passes
            .push(self.builder.finish_pass(name, pass, output)?);
        Ok(())
    }

    /// Adds the sound of the root file, whose picture is `main`: that of `#iSound`'s file, or else its own.
    fn add_sound(&mut self, main: &UnboundPass, own: &PassSource<'_>) -> Result<(), Failure> {
        if let Some((path, span)) = &main.directives.sound {
            if let Some(file) = self.open(path, *span)? {
                self.builder
                    .add_sound_pass(PassSource::new(&[file], Convention::MainImageFile));
            }
        } else if main.code.tree.definition("mainSound").is_some() {
            let mut source = own.clone();
            source.adaptation.vertex = None;
            self.builder.add_sound_pass(source);
        }
        Ok(())
    }

    /// Gives each sampler that has nothing in it what VS Code's settings have for it.
    fn add_textures_of_settings(&mut self, pass: &mut UnboundPass) -> Result<(), Failure> {
        let builder = &mut *self.builder;
        let requests = &mut pass.directives.requests;
        let is_unbound = |sampler: &&Sampler| {
            !requests.contains_key(&sampler.name)
                && builder.options.texture(&sampler.name).is_none()
        };
        let unbound: Vec<&Sampler> = pass.interface.samplers.iter().filter(is_unbound).collect();
        let textures = settings::textures(&mut builder.reader, pass.file, &unbound);
        requests.extend(builder.faults.recover(textures)?.unwrap_or_default());
        Ok(())
    }

    /// Adds the files of `#iPass`. Naming them all first keeps each from being drawn early for the
    /// sake of another.
    fn visit_listed(&mut self, listed: &[(String, Span)]) -> Result<(), Failure> {
        let mut new_files = Vec::new();
        for (path, span) in listed {
            if let Some(file) = self.open(path, *span)?
                && self.give_name(file)
            {
                new_files.push(file);
            }
        }
        new_files.into_iter().try_for_each(|file| self.visit(file))
    }

    /// If `request` names a shader's file, adds that, and makes the request one for its pass.
    fn visit_requested(&mut self, request: &mut ChannelRequest) -> Result<(), Failure> {
        let (ChannelSource::File(path), Some(span)) = (&request.source, request.span) else {
            return Ok(());
        };
        if is_media_path(path) {
            return Ok(());
        }
        let Some(file) = self.open(path, span)? else {
            request.source = ChannelSource::Solid(BLACK);
            return Ok(());
        };
        if self.give_name(file) {
            self.visit(file)?;
        }
        request.source = ChannelSource::Pass(self.names[&file].clone());
        Ok(())
    }

    /// Opens a pass's file. A load that goes past its faults gets `None` for one that cannot be read.
    fn open(&mut self, path: &str, span: Span) -> Result<Option<FileId>, Failure> {
        let reader = &mut self.builder.reader;
        let found = reader.files.find(path, span.file, &[]);
        let opened = found
            .ok_or(ReadError::Absent)
            .and_then(|found| reader.files.open(&found, limits::SOURCE_BYTES))
            .or_else(|error| {
                let message = format!("cannot read `{path}`: {error}");
                reader.fail(Code::CannotRead, Some(span), message)
            });
        let file = self.builder.faults.recover(opened)?;
        let pass_files = &mut self.builder.pass_files;
        pass_files.extend(file.map(|file| (file, span)));
        Ok(file)
    }
}

fn check_kinds(passes: &[Pass]) -> Result<(), Failure> {
    for channel in passes.iter().flat_map(|pass| &pass.channels) {
        let Input::Pass(name) = &channel.input else {
            continue;
        };
        let is_cube = |pass: &Pass| pass.name == *name && pass.output == Output::Cube;
        let drawn = if passes.iter().any(is_cube) {
            TextureKind::Cube
        } else {
            TextureKind::Flat
        };
        if channel.kind != drawn {
            let sampler = &channel.name;
            let kind = channel.kind.sampler();
            let message = format!("`{sampler}` is a {kind}, which `{name}` does not draw");
            let error = Diagnostic::error(Code::TypeMismatch, message);
            let hint =
                "a cube pass needs `#iChannelN::Type \"CubeMap\"`, and no other pass can have it";
            return Err(error.hint(hint).into());
        }
    }
    Ok(())
}

fn is_backbuffer(sampler: &str) -> bool {
    matches!(sampler, "backbuffer" | "u_backbuffer")
}
