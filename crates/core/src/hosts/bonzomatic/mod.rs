//! The shaders of Bonzomatic, which demo parties use for live coding.

mod config;
mod port;

use firebox_glsl::diagnostic::Failure;
use firebox_glsl::{FileId, Grammar, Shape, Tree};

use self::config::Config;
use super::common::channels::{BLACK, ChannelRequest, ChannelSource};
use super::common::pass::{self, Adaptation, Convention, PassSource, UnboundPass, WrittenVersion};
use super::common::{Builder, Host, Options, PassText, Supplied, no_texts};
use crate::files::Reader;
use crate::media::Pattern;
use crate::sketch::{
    Builtin, Extent, Filter, Language, Output, Pass, Sampling, Spectrum, TextureKind, Wrap,
};

/// A shader that declares both of these uniforms is Bonzomatic's.
const SIGNS: [&str; 2] = ["fGlobalTime", "v2Resolution"];
const FRAME: &str = "Frame";

/// `Bonzomatic` is the host of the shaders of Bonzomatic and its forks.
pub struct Bonzomatic;

impl Host for Bonzomatic {
    fn names(&self) -> &'static [&'static str] {
        &["bonzomatic"]
    }

    fn picture_number(&self, sampler: &str) -> Option<usize> {
        spectrum_in(sampler).map(|_| 0)
    }

    /// One sound makes all three spectra.
    fn shares_texture(&self, sampler: &str, other: &str) -> bool {
        sampler.starts_with("texFFT") && other.starts_with("texFFT")
    }

    fn recognises(&self, reader: &mut Reader, _: &Options, file: FileId) -> bool {
        let lexed = reader.lexed(file);
        let is_written = |word: &&str| lexed.has_any(&[word]);
        if !SIGNS.iter().chain(&["main"]).all(is_written) || is_written(&"gl_Position") {
            return false;
        }
        // Only the uniforms are parsed, which is quick, and counts those under any `#if`.
        let lines = lexed.token_lines().filter(|line| line[0].is("uniform"));
        let tree = Tree::parse(lines.flatten().cloned().collect(), Grammar::Desktop);
        SIGNS.into_iter().all(|name| {
            // While its type is missing in the middle of an edit, the name is parsed as the type.
            let mut declarations = tree.global_declarations();
            tree.global(name).is_some() || declarations.any(|(_, it)| tree.type_name(it) == name)
        })
    }

    fn passes(&self, builder: &mut Builder<'_>, root: FileId) -> Result<Vec<Pass>, Failure> {
        let files = [root];
        let reader = &mut builder.reader;
        let version = WrittenVersion::of_file(reader, builder.options, root, Convention::OwnMain);
        let written = version
            .ok()
            .and_then(WrittenVersion::active)
            .filter(|language| !language.is_webgl());
        let mut source = PassSource::new(&files, Convention::OwnMain);
        source.adaptation = Adaptation {
            // Through ANGLE it runs on any context and in a browser, and its errors need no driver.
            languages: vec![Language::Es300, written.unwrap_or(Language::Desktop(410))],
            is_desktop: true,
            supplied: vec![
                Supplied::builtin("fGlobalTime", Shape::floats(1), Builtin::Time),
                Supplied::builtin("fFrameTime", Shape::floats(1), Builtin::Delta),
                Supplied::builtin("v2Resolution", Shape::floats(2), Builtin::Resolution),
            ],
            rewrite: Some(port::port),
            ..Adaptation::default()
        };
        let mut unbound = pass::compile(builder, &source)?;
        let config = Config::near(root, builder);
        config.describe_knobs(&mut unbound.interface.parameters);
        request_textures(&mut unbound, &config, builder);
        let requests = &unbound.directives.requests;
        if !requests.contains_key(port::PREVIOUS_FRAME) {
            let image = builder.finish_pass("Image".into(), unbound, Output::Image)?;
            return Ok(vec![image]);
        }
        let output = Output::ByteBuffer(Extent::Scaled(1.0));
        let frame = builder.finish_pass(FRAME.into(), unbound, output)?;
        Ok(vec![frame, Pass::showing(FRAME, TextureKind::Flat, root)])
    }

    fn texts(&self, _: &mut Reader, _: &Options, _: FileId) -> Result<Vec<PassText>, Failure> {
        Err(no_texts("a Bonzomatic shader"))
    }
}

fn spectrum_in(sampler: &str) -> Option<Spectrum> {
    match sampler {
        "texFFT" => Some(Spectrum::Raw),
        "texFFTSmoothed" => Some(Spectrum::Smoothed),
        "texFFTIntegrated" => Some(Spectrum::Integrated),
        _ => None,
    }
}

/// Every texture is linear and repeats. Pictures keep their top row first, and are decoded from sRGB.
fn request_textures(pass: &mut UnboundPass, config: &Config, builder: &mut Builder<'_>) {
    for sampler in pass.interface.samplers.iter().filter(|each| each.is_used) {
        let name = sampler.name.as_str();
        let picture = config.pictures.get(name);
        let spectrum = spectrum_in(name);
        let source = match (name, picture) {
            (port::PREVIOUS_FRAME, _) => ChannelSource::Pass(FRAME.into()),
            _ if spectrum.is_some() => ChannelSource::Music("the sound in the FFTs".into()),
            (_, Some((path, _))) => ChannelSource::File(path.clone()),
            ("texChecker", _) => ChannelSource::Generated(Pattern::Checker),
            _ if builder.options.texture(name).is_some() => ChannelSource::Solid(BLACK),
            _ => builder.stand_in_for(name),
        };
        let request = ChannelRequest {
            flip: Some(false),
            is_srgb: true,
            sound_form: spectrum.map(|spectrum| config.sound_form(spectrum)),
            span: picture.map(|(_, span)| *span),
            ..ChannelRequest::new(source, Sampling::plain(Filter::Linear, Wrap::Repeat))
        };
        let requests = &mut pass.directives.requests;
        requests.entry(name.into()).or_insert(request);
    }
}
