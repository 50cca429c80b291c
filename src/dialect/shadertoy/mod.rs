//! Shadertoy projects, in the JSON of the site's API and of its export.

mod json;
mod unpack;

pub use unpack::unpack;

use self::json::{Project, Role};
use super::channels::Source;
use super::glsl::{self, Host, Recipe};
use super::{Builder, Options};
use crate::base::diagnostic::{Diagnostic, Failure};
use crate::base::{FileId, SourceFile};
use crate::glsl::Reader;
use crate::sketch::{Output, Pass, TextureKind};

pub(super) fn passes(builder: &mut Builder<'_>, root: FileId) -> Result<Vec<Pass>, Failure> {
    let project = Project::read(&builder.reader, root, builder.options)?;
    if project.has_sound {
        let warning = Diagnostic::warning("the Sound pass is skipped: firebox plays no audio");
        builder
            .notes
            .push(warning.at(Some(builder.reader.files.sources.whole(root))));
    }
    let units = project.add_files(&mut builder.reader, root);
    let mut passes = Vec::new();
    for (pass, unit) in project.passes.into_iter().zip(units) {
        let mut requests = pass.requests;
        // Media may lie beside the project, and a fault in them is shown in the pass that asked.
        let start = unit
            .files
            .last()
            .map(|&file| crate::base::Span::new(file, 0..0));
        requests
            .values_mut()
            .filter(|request| matches!(request.source, Source::Site(_)))
            .for_each(|request| request.span = start);

        let recipe = Recipe {
            host: Some(Host::ShadertoySite),
            requests,
            is_cube: unit.is_cube,
            ..Recipe::of(&unit.files)
        };
        let output = match pass.role {
            Role::Buffer(_) => Output::FULL_BUFFER,
            Role::Cube => Output::Cube,
            Role::Image => Output::Image,
        };
        let compiled = glsl::compile(builder, &recipe)?;
        passes.push(builder.finish_pass(pass.role.name(), compiled, output)?);
    }
    Ok(passes)
}

/// The text of one pass, and what Shadertoy's header would declare for it.
pub struct UnitFiles {
    /// Common, if there is one, and then the pass.
    pub files: Vec<FileId>,
    pub channels: [TextureKind; 4],
    pub is_cube: bool,
}

/// The passes of the project in `root`, in drawing order.
pub fn units(
    reader: &mut Reader,
    options: &Options,
    root: FileId,
) -> Result<Vec<UnitFiles>, Failure> {
    Ok(Project::read(reader, root, options)?.add_files(reader, root))
}

impl Project {
    /// Gives each pass a file of its own, so that diagnostics name the pass and count its lines.
    fn add_files(&self, reader: &mut Reader, root: FileId) -> Vec<UnitFiles> {
        let mut add = |name: String, code: &str| {
            let mut file = SourceFile::new(&reader.files.sources[root].path, code);
            file.pass = Some(name);
            reader.files.sources.add(file)
        };
        let common = self.common.as_ref().map(|code| add("Common".into(), code));
        let unit = |pass: &json::ProjectPass| UnitFiles {
            files: common
                .into_iter()
                .chain([add(pass.role.name(), &pass.code)])
                .collect(),
            channels: [0, 1, 2, 3].map(|number| {
                pass.requests
                    .get(&format!("iChannel{number}"))
                    .map_or(TextureKind::Flat, |request| request.kind)
            }),
            is_cube: pass.role == Role::Cube,
        };
        self.passes.iter().map(unit).collect()
    }
}
