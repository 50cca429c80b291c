//! `firebox new`

use std::path::{Path, PathBuf};

use super::{Stop, print};
use crate::base::diagnostic::{Diagnostic, unknown_name};
use crate::dialect::shadertoy;
use crate::load::fires::FIRES;
use crate::load::{self, Shader};
use crate::output::atomic::AtomicFile;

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

const GODOT_STARTER: &str = "// Run `firebox` on this file, change something, and save.

shader_type canvas_item;

uniform float speed : hint_range(0.0, 4.0) = 1.0;
uniform vec3 tint : source_color = vec3(1.0, 0.45, 0.1);

void fragment() {
\tfloat radius = length(2.0 * UV - 1.0);
\tCOLOR = vec4(tint, (0.6 + 0.4 * cos(12.0 * radius - 3.0 * speed * TIME)) * exp(-radius));
}
";

/// Write a shader to start from; never overwrites
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    /// The file to write, or the folder to unpack a Shadertoy project into
    path: PathBuf,
    /// fire, warped, bonfire, teardrop or displaced; or a Shadertoy JSON file
    #[arg(long, value_name = "SOURCE")]
    from: Option<PathBuf>,
    /// Which shader of a JSON file that holds several: its number, name or id
    #[arg(long, value_name = "WHICH", requires = "from")]
    shader: Option<String>,
}

pub fn run(Arguments { path, from, shader }: Arguments) -> Result<(), Stop> {
    let fire = |source: &Path| {
        FIRES.iter().find(|(name, _)| {
            source == Path::new(name) || source == Path::new(&format!("{name}.frag"))
        })
    };
    let files: Vec<(PathBuf, Vec<u8>)> = match from.as_deref().map(|source| (source, fire(source)))
    {
        None if path.extension().is_some_and(|ending| ending == "gdshader") => {
            vec![(path, GODOT_STARTER.into())]
        }
        None => vec![(path, STARTER.into())],
        Some((_, Some((_, text)))) => vec![(path, (*text).into())],
        Some((source, None)) if source.extension().is_none() && !source.exists() => {
            return Err(unknown_name(
                "fire",
                &source.to_string_lossy(),
                &FIRES.map(|(name, _)| name),
            )
            .into());
        }
        Some((source, None)) => {
            let unpacked = shadertoy::unpack(
                &Shader::File(source.into()),
                &load::Options {
                    choice: shader,
                    ..Default::default()
                },
            )?;
            // Unpacked beside itself, a project has its pictures already.
            let is_beside =
                path.canonicalize().ok() == source.with_file_name(".").canonicalize().ok();
            let wanted = unpacked
                .into_iter()
                .filter(|(name, _)| !(is_beside && crate::media::names_media(name)));
            wanted
                .map(|(name, bytes)| (path.join(name), bytes))
                .collect()
        }
    };
    if let Some((taken, _)) = files
        .iter()
        .find(|(path, _)| path.symlink_metadata().is_ok())
    {
        return Err(
            Diagnostic::error("this already exists, and `new` never overwrites")
                .in_file(taken)
                .into(),
        );
    }
    let drafts: Vec<AtomicFile> = files
        .iter()
        .map(|(path, bytes)| AtomicFile::with(path, bytes))
        .collect::<Result<_, _>>()?;
    drafts.into_iter().try_for_each(AtomicFile::publish_new)?;
    files
        .iter()
        .try_for_each(|(path, _)| print(path.display().to_string()))
}
