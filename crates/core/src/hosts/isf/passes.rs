//! Runs the one source for each of the header's passes.

use std::path::PathBuf;

use firebox_glsl::FileId;
use firebox_glsl::diagnostic::Failure;

use super::header::{IsfHeader, PassHeader};
use super::inputs::TextureSource;
use super::names;
use crate::hosts::common::Builder;
use crate::hosts::common::channels::{ChannelRequest, ChannelSource};
use crate::hosts::common::interface::Sampler;
use crate::hosts::common::pass::{self, Adaptation, Convention, PassSource, VertexSource};
use crate::limits;
use crate::sketch::{Extent, Filter, Language, Output, Pass, Sampling, TextureKind, Wrap};

const SAMPLING: Sampling = Sampling::plain(Filter::Linear, Wrap::Clamp);

/// Builds the passes that `header` lists, the last of which draws the picture.
pub(super) fn passes(
    builder: &mut Builder<'_>,
    root: FileId,
    header: &IsfHeader,
) -> Result<Vec<Pass>, Failure> {
    builder.add_parameters(header.parameters.clone())?;
    let only = [PassHeader::default()];
    let listed = if header.passes.is_empty() {
        &only
    } else {
        &header.passes[..]
    };
    let mut passes = Vec::new();
    for (index, each) in listed.iter().enumerate() {
        // What a pass with no target draws, the next draws over.
        if each.target.is_some() || index + 1 == listed.len() {
            passes.push(build(builder, root, header, index, each)?);
        }
    }
    if let Some(last) = passes.last().filter(|last| last.output != Output::Image) {
        let mut image = Pass::showing(&last.name, TextureKind::Flat, root);
        image.channels[0].sampling = SAMPLING;
        passes.push(image);
    }
    Ok(passes)
}

fn build(
    builder: &mut Builder<'_>,
    root: FileId,
    header: &IsfHeader,
    index: usize,
    own: &PassHeader,
) -> Result<Pass, Failure> {
    let files = [root];
    let mut source = PassSource::new(&files, Convention::OwnMain);
    source.adaptation = Adaptation {
        defines: names::ALIASES.to_vec(),
        languages: vec![Language::Es300, Language::Desktop(330)],
        is_desktop: true,
        supplied: names::for_pass(header, index),
        parameters: header.parameters.clone(),
        vertex: vertex_source(builder, root),
        ..Adaptation::default()
    };
    let mut unbound = pass::compile(builder, &source)?;
    // An input that the code does not use may still be given a picture.
    for texture in &header.textures {
        let samplers = &mut unbound.interface.samplers;
        match samplers.iter_mut().find(|each| each.name == texture.name) {
            Some(sampler) => sampler.span = Some(texture.span),
            None => samplers.push(Sampler {
                is_used: false,
                ..Sampler::new(&texture.name, TextureKind::Flat, None)
            }),
        }
    }
    let requests = &mut unbound.directives.requests;
    for sampler in unbound.interface.samplers.iter().filter(|it| it.is_used) {
        if let Some(request) = request(builder, header, index, sampler) {
            requests.insert(sampler.name.clone(), request);
        }
    }
    let extent = if own.size.is_some() {
        Extent::Computed
    } else {
        Extent::Scaled(1.0)
    };
    let output = match own.target {
        None => Output::Image,
        Some(_) if own.has_floats => Output::FloatBuffer(extent),
        Some(_) => Output::ByteBuffer(extent),
    };
    Ok(Pass {
        size_formulas: own.size.clone(),
        ..builder.finish_pass(pass_name(header, index), unbound, output)?
    })
}

fn vertex_source(builder: &mut Builder<'_>, root: FileId) -> Option<VertexSource> {
    let files = &mut builder.reader.files;
    let path = files.sources[root].path.clone();
    let paths = ["vs", "vert"].map(|ending| path.with_extension(ending));
    let open = |path: PathBuf| files.open(&path, limits::SOURCE_BYTES).ok();
    let file = paths.into_iter().find_map(open)?;
    (file != root).then(|| VertexSource {
        defines: names::ALIASES.to_vec(),
        supplied: names::for_vertex_stage(),
        ..VertexSource::new(file)
    })
}

/// Names a pass after its target, with its number if that alone would be another pass's name too.
fn pass_name(header: &IsfHeader, index: usize) -> String {
    let target_of = |index: usize| header.passes.get(index)?.target.as_ref();
    let Some(target) = target_of(index) else {
        return "Image".into();
    };
    let is_taken = target == "Image" || (0..index).any(|each| target_of(each) == Some(target));
    if is_taken {
        format!("{target} {index}")
    } else {
        target.clone()
    }
}

/// Gives what the pass at `reader` has in `sampler`, if the header declares that.
fn request(
    builder: &mut Builder<'_>,
    header: &IsfHeader,
    reader: usize,
    sampler: &Sampler,
) -> Option<ChannelRequest> {
    let writers: Vec<usize> = (0..header.passes.len())
        .filter(|&index| header.passes[index].target.as_ref() == Some(&sampler.name))
        .collect();
    if let Some(&last) = writers.last() {
        let is_persistent = writers.iter().any(|&it| header.passes[it].is_persistent);
        let earlier = writers.iter().copied().rfind(|&index| index < reader);
        let writer = earlier.or(is_persistent.then_some(last));
        let source = writer.map_or(ChannelSource::Solid([0; 4]), |index| {
            ChannelSource::Pass(pass_name(header, index))
        });
        return Some(ChannelRequest::new(source, SAMPLING));
    }
    let textures = || header.textures.iter();
    let texture = textures().find(|texture| texture.name == sampler.name)?;
    let first_picture = textures().find(|each| matches!(each.source, TextureSource::Picture));
    let is_first_picture = first_picture.is_some_and(|first| first.name == texture.name);
    let source = match &texture.source {
        TextureSource::Picture => {
            builder.test_card(sampler, texture.name != "inputImage" && !is_first_picture)
        }
        TextureSource::File(path) => ChannelSource::File(path.clone()),
        TextureSource::Sound(_) => ChannelSource::Music(format!("the sound in `{}`", texture.name)),
    };
    let sound_form = match texture.source {
        TextureSource::Sound(form) => Some(form),
        _ => None,
    };
    Some(ChannelRequest {
        span: Some(texture.span),
        sound_form,
        ..ChannelRequest::new(source, SAMPLING)
    })
}
