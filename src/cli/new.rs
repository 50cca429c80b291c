//! `firebox new`

use std::path::{Path, PathBuf};

use firebox_core::hosts;
use firebox_core::load::{self, Shader};
use firebox_core::media::is_media_path;
use firebox_glsl::diagnostic::{Code, Diagnostic, Failure, unknown_name};
use firebox_os::Disk;
use firebox_os::atomic::AtomicFile;

use super::error::CommandError;
use super::stdout::print;
use crate::request::fires::FIRES;
use firebox_os::console::report;

const EXAMPLES: &str = "Examples:
  firebox new sketch.frag
  firebox new flame.frag --from fire
  firebox new project/ --from shader.json";

const STARTER: &str = "// Run `firebox` on this file, change something, and save.

uniform float speed; // = 1 in 0..4 How fast the rings travel
uniform vec3 tint;   // = 1, 0.45, 0.1 color

void mainImage(out vec4 color, in vec2 coord) {
    // 0 in the middle, and 1 at the top edge.
    float radius = length(2.0 * coord - iResolution.xy) / iResolution.y;
    float rings = 0.6 + 0.4 * cos(12.0 * radius - 3.0 * speed * iTime);
    color = vec4(tint * rings * exp(-radius), 1.0);
}
";

/// Write a shader to start from; never overwrites
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct NewArguments {
    /// The file to write, or the folder to unpack a Shadertoy project into
    path: PathBuf,
    /// fire, warped, bonfire, teardrop or displaced; or a Shadertoy JSON file
    #[arg(long, value_name = "SOURCE")]
    from: Option<PathBuf>,
    /// Which shader of a JSON file that holds several: its number, name or id
    #[arg(long, value_name = "WHICH", requires = "from")]
    shader: Option<String>,
}

struct NewFile {
    path: PathBuf,
    bytes: Vec<u8>,
}

/// Writes the new files, and prints their paths.
pub fn run(arguments: NewArguments) -> Result<(), CommandError> {
    let files = arguments.files()?;
    let exists = |file: &&NewFile| file.path.symlink_metadata().is_ok();
    if let Some(taken) = files.iter().find(exists) {
        let message = "this already exists, and `new` never overwrites";
        let error = Diagnostic::error(Code::CannotWrite, message);
        return Err(error.in_file(&taken.path).into());
    }
    // All are written before any appears, so that a full disk leaves no half of a project.
    let write = |file: &NewFile| AtomicFile::with_contents(&file.path, &file.bytes);
    let written: Vec<AtomicFile> = files.iter().map(write).collect::<Result<_, _>>()?;
    written.into_iter().try_for_each(AtomicFile::commit_new)?;
    files
        .iter()
        .try_for_each(|file| print(file.path.display().to_string()))
}

impl NewArguments {
    fn files(&self) -> Result<Vec<NewFile>, Failure> {
        let text = match &self.from {
            None => hosts::starter(&self.path).unwrap_or(STARTER),
            Some(source) => match fire_named(source) {
                Some(text) => text,
                None => return self.unpack(source),
            },
        };
        if let Some(choice) = &self.shader {
            let message = format!("`--shader {choice}` is ignored, because a fire is one shader");
            report(&[Diagnostic::warning(Code::Ignored, message)]);
        }
        Ok(vec![NewFile {
            path: self.path.clone(),
            bytes: text.into(),
        }])
    }

    /// Gives the files of the Shadertoy project at `source`.
    fn unpack(&self, source: &Path) -> Result<Vec<NewFile>, Failure> {
        if source.extension().is_none() && !source.exists() {
            let names = FIRES.map(|(name, _)| name);
            return Err(unknown_name("fire", &source.to_string_lossy(), &names).into());
        }
        let options = load::Options {
            choice: self.shader.clone(),
            ..Default::default()
        };
        let mut unpacked = hosts::unpack_project(&Disk, &Shader::File(source.into()), &options)?;
        // Unpacked into its own folder, a project has its pictures already.
        let source_folder = source.with_file_name(".");
        if self.path.canonicalize().ok() == source_folder.canonicalize().ok() {
            unpacked.retain(|(name, _)| !is_media_path(name));
        }
        let files = unpacked.into_iter().map(|(name, bytes)| NewFile {
            path: self.path.join(name),
            bytes,
        });
        Ok(files.collect())
    }
}

/// Gives the text of the built-in shader that `source` names, with or without its ending.
fn fire_named(source: &Path) -> Option<&'static str> {
    let is_named =
        |name: &str| source == Path::new(name) || source == Path::new(&format!("{name}.frag"));
    let fire = FIRES.iter().find(|(name, _)| is_named(name));
    fire.map(|(_, text)| *text)
}
