//! The project's materials that use a shader, as its presets.

use std::path::{Path, PathBuf};

use firebox_glsl::FileId;
use firebox_glsl::diagnostic::{Code, Diagnostic};

use super::project::{project_files, project_root};
use super::resource::ShaderMaterial;
use crate::files::{Files, Reader};
use crate::limits;

/// The search also stops at these, so that a large game does not hold up the first picture.
const MOST_BYTES: usize = 32 * limits::MIB as usize;
const MOST_FILES: usize = 16;

/// Finds the materials that use `shader`. Each is named after its file, and in a scene after its node too.
pub(super) fn materials_using(shader: FileId, reader: &mut Reader) -> Vec<ShaderMaterial> {
    let path = reader.files.sources[shader].path.clone();
    let files = reader.files.system;
    let Some((root, real)) = project_root(&path, &mut reader.files).zip(files.real_path(&path))
    else {
        return Vec::new();
    };
    let mentions = files.search_once(&real, &|| files_mentioning(&root, &real, files));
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

/// Makes a note that points to `material`, since many shaders are plain white without its textures.
pub(super) fn offer(material: &ShaderMaterial, reader: &Reader) -> Diagnostic {
    let file = &reader.files.sources[material.resource.file()];
    let path = file.path.display();
    let name = &material.name;
    let hint = format!("for its values and textures, open {path} or pass `--preset {name}`");
    let message = "this shader is drawn without its material";
    Diagnostic::note(Code::HostBehaviour, message).hint(hint)
}

fn files_mentioning(root: &Path, shader: &Path, files: &dyn Files) -> Vec<PathBuf> {
    let name = format!("{}\"", shader.file_name().unwrap_or_default().display());
    let mut found = Vec::new();
    let mut bytes = 0;
    for path in project_files(files, root) {
        if bytes >= MOST_BYTES || found.len() >= MOST_FILES {
            break;
        }
        let ending = path.extension().unwrap_or_default();
        if ending == "tres" || ending == "tscn" {
            let text = files.read(&path, limits::MIB).unwrap_or_default();
            bytes += text.len();
            if String::from_utf8_lossy(&text).contains(&name) {
                found.push(path);
            }
        }
    }
    found
}
