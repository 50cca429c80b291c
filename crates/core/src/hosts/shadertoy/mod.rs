//! Shadertoy projects, in the JSON of the site's API and of its export.

mod json;
mod media;
mod project;
mod unpack;
mod wrapper;

pub use unpack::unpack;

use firebox_glsl::diagnostic::Failure;
use firebox_glsl::{FileId, SourceFile, Sources, Span, enclosed_body};

use self::project::{PassRole, Project, ProjectPass};
use super::common::channels::ChannelSource;
use super::common::pass::{self, Convention, PassSource};
use super::common::{BrowserWrapper, Builder, Host, HostFiles, Options, PassText};
use crate::files::Reader;
use crate::limits;
use crate::media::Pattern;
use crate::sketch::{Language, Pass, PassKind, TextureKind};

/// `Shadertoy` is the host of the site's JSON. Code that is pasted from the site has the plain host.
pub struct Shadertoy;

impl Host for Shadertoy {
    fn names(&self) -> &'static [&'static str] {
        &[]
    }

    fn site_path<'a>(&self, address: &'a str) -> Option<&'a str> {
        address.strip_prefix("shadertoy:")
    }

    fn site_pattern(&self, name: &str) -> Option<Pattern> {
        media::pattern(name)
    }

    fn browser_wrapper(&self, pass: &PassText, language: Language) -> Option<BrowserWrapper> {
        (pass.convention != Convention::OwnMain).then(|| wrapper::wrapper(pass, language))
    }

    fn files(&self) -> HostFiles {
        HostFiles {
            endings: &["shadertoy"],
            ..HostFiles::default()
        }
    }

    fn has_own_format(&self) -> bool {
        true
    }

    fn may_hold_several(&self) -> bool {
        true
    }

    fn size_limit(&self) -> u64 {
        limits::JSON_BYTES
    }

    fn recognises(&self, reader: &mut Reader, _: &Options, file: FileId) -> bool {
        let text = &reader.files.sources[file].text;
        let is_blank = |c: char| c.is_whitespace() || c == '\u{FEFF}';
        text[enclosed_body(text)]
            .trim_start_matches(is_blank)
            .starts_with(['{', '['])
    }

    fn is_drawable(&self, reader: &mut Reader, _: &Options, file: FileId) -> bool {
        reader.files.sources[file].text.contains("\"renderpass\"")
    }

    fn has_directives(&self) -> bool {
        false
    }

    fn passes(&self, builder: &mut Builder<'_>, root: FileId) -> Result<Vec<Pass>, Failure> {
        let sources = &mut builder.reader.files.sources;
        let project = Project::read(sources, root, builder.options)?;
        builder.credit = project.credit.clone();

        let texts = add_files(&project, sources, root);
        let passes = project.passes.into_iter().zip(texts);
        passes
            .filter_map(|(pass, text)| build_pass(builder, pass, &text).transpose())
            .collect()
    }

    fn texts(
        &self,
        reader: &mut Reader,
        options: &Options,
        root: FileId,
    ) -> Result<Vec<PassText>, Failure> {
        let sources = &mut reader.files.sources;
        let mut project = Project::read(sources, root, options)?;
        project.passes.retain(|pass| pass.role != PassRole::Sound);
        Ok(add_files(&project, sources, root))
    }
}

/// Builds one pass. It gives `None` for the Sound pass, which goes to `builder`.
fn build_pass(
    builder: &mut Builder<'_>,
    pass: ProjectPass,
    text: &PassText,
) -> Result<Option<Pass>, Failure> {
    let mut requests = pass.requests;
    // Media may lie beside the project, and a fault in them is shown in the pass that asked.
    for request in requests.values_mut() {
        if matches!(request.source, ChannelSource::Site(_)) {
            request.span = Some(Span::new(text.own_file(), 0..0));
        }
    }
    let source = PassSource {
        requests,
        kind: text.kind,
        ..PassSource::new(&text.files, text.convention)
    };
    if text.kind == PassKind::Sound {
        builder.add_sound_pass(source);
        return Ok(None);
    }
    let unbound = pass::compile(builder, &source)?;
    let built = builder.finish_pass(pass.role.name(), unbound, text.kind.output())?;
    Ok(Some(built))
}

/// Gives each pass a file of its own, so that diagnostics name the pass and count its lines.
fn add_files(project: &Project, sources: &mut Sources, root: FileId) -> Vec<PassText> {
    let mut add = |name: String, code: &str| {
        let mut file = SourceFile::new(&sources[root].path, code);
        file.pass = Some(name);
        sources.add(file)
    };
    let common = project.common.as_ref().map(|it| add("Common".into(), it));
    let text = |pass: &ProjectPass| {
        let own = add(pass.role.name(), &pass.code);
        let kind = |number: usize| {
            let request = pass.requests.get(&format!("iChannel{number}"));
            request.map_or(TextureKind::Flat, |request| request.kind)
        };
        PassText {
            files: common.into_iter().chain([own]).collect(),
            convention: Convention::ProjectPass,
            channels: std::array::from_fn(kind),
            kind: pass.role.kind(),
        }
    };
    project.passes.iter().map(text).collect()
}
