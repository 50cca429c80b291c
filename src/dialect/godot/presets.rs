//! The project's materials that use a shader, as its presets.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use parking_lot::Mutex;

use super::project::{MOST_ENTRIES, project_root};
use super::resource::ShaderMaterial;
use crate::base::diagnostic::Diagnostic;
use crate::base::{FileId, limits};
use crate::glsl::Reader;
use crate::source::Files;

/// The search also stops at these, so that a large game does not hold up the first picture.
const MOST_BYTES: usize = 32 * limits::MIB as usize;
const MOST_FILES: usize = 16;

/// The files that mention each shader. A project is searched once, since that takes longer than a save may.
static MENTIONS: Mutex<BTreeMap<PathBuf, Vec<PathBuf>>> = Mutex::new(BTreeMap::new());

/// Each is named after its file, and after its node if that is a scene.
pub(super) fn materials_using(shader: FileId, reader: &mut Reader) -> Vec<ShaderMaterial> {
    let path = reader.files.sources[shader].path.clone();
    let Some((root, real)) = project_root(&path, &mut reader.files).zip(path.canonicalize().ok())
    else {
        return Vec::new();
    };
    let mentions = MENTIONS
        .lock()
        .entry(real.clone())
        .or_insert_with(|| files_mentioning(&root, &real, &reader.files))
        .clone();
    let mut found: Vec<ShaderMaterial> = Vec::new();
    for path in mentions {
        let Ok(file) = reader.files.open(&path, limits::SOURCE_BYTES) else {
            continue;
        };
        let stem = path.file_stem().unwrap_or_default().to_string_lossy();
        for mut material in ShaderMaterial::all_in(file, reader).unwrap_or_default() {
            let name = if material.is_whole_file {
                stem.to_string()
            } else {
                format!("{stem}-{}", material.name)
            };
            material.name = name.replace(' ', "_");
            let is_own = material.resource.file() == file
                && found.iter().all(|earlier| earlier.name != material.name);
            if is_own && material.shader(reader).is_ok_and(|used| used == shader) {
                found.push(material);
            }
        }
    }
    found
}

/// Many shaders are plain white without their material's textures.
pub(super) fn offer(material: &ShaderMaterial, reader: &Reader) -> Diagnostic {
    let path = reader.files.sources[material.resource.file()]
        .path
        .display();
    Diagnostic::note("this shader is drawn without its material").hint(format!(
        "for its values and textures, open {path} or pass `--preset {}`",
        material.name
    ))
}

fn files_mentioning(root: &Path, shader: &Path, files: &Files) -> Vec<PathBuf> {
    let name = format!("{}\"", shader.file_name().unwrap_or_default().display());
    let mut found = Vec::new();
    let mut bytes = 0;
    for path in files.under(root, MOST_ENTRIES) {
        if bytes >= MOST_BYTES || found.len() >= MOST_FILES {
            break;
        }
        if path
            .extension()
            .is_some_and(|ending| ending == "tres" || ending == "tscn")
        {
            let text = files.peek(&path).unwrap_or_default();
            bytes += text.len();
            found.extend(
                String::from_utf8_lossy(&text)
                    .contains(&name)
                    .then_some(path),
            );
        }
    }
    found
}
