//! Which files a folder stands for.

use std::collections::HashSet;
use std::io;
use std::path::{Path, PathBuf};

use crate::base::{FileId, limits};
use crate::dialect::{Format, glsl, recognise};
use crate::glsl::Reader;
use crate::media::names_media;
use crate::source::ReadSet;

/// Files with these endings are meant to be drawn, so one that is empty or broken still gets a pane.
const SURE_ENDINGS: [&str; 6] = ["frag", "fs", "fsh", "fp", "gdshader", "shader"];

/// Editors' leftovers, and files that quote shaders or have a `main` of their own.
const OTHER_ENDINGS: &str = "bak orig old tmp temp swp swo swx new part rej md markdown rst html htm js mjs ts jsx tsx \
    c cc cpp h hpp rs py java cs d dart sh tscn tres vert vs vsh geom comp tesc tese hlsl";

/// The shaders directly in `folder`, in name order, less those that others include or use as passes.
pub fn shaders_in(folder: &Path, read_set: &mut ReadSet) -> io::Result<Vec<PathBuf>> {
    let (mut shaders, mut used) = (Vec::new(), HashSet::new());
    for path in read_set
        .list(folder)?
        .into_iter()
        .filter(|path| may_be_shader(path))
    {
        let mut reader = Reader::default();
        let is_sure = has_ending(&path, SURE_ENDINGS) && !path.is_dir();
        let limit = if is_sure || has_ending(&path, ["json"]) {
            limits::JSON_BYTES
        } else {
            limits::MIB
        };
        let file = reader.files.open(&path, limit).ok();
        // A file that cannot be read now may be a shader after its next save, unless it is a picture or a video.
        if file.is_some() || !(path.is_dir() || names_media(&path.to_string_lossy())) {
            read_set.absorb(std::mem::take(&mut reader.files.read_set));
        }
        let format = file.and_then(|file| {
            recognise(&mut reader, file)
                .ok()
                .map(|format| (file, format))
        });
        let is_shader = match format {
            Some((file, Format::Json)) => {
                reader.files.sources[file].text.contains("\"renderpass\"")
            }
            Some((file, format)) => {
                used.extend(
                    files_named_by(&mut reader, file, folder).map(|named| (named, path.clone())),
                );
                format == Format::Godot || glsl::looks_drawable(&reader.lexed(file).tokens)
            }
            None => false,
        };
        if is_shader || is_sure {
            shaders.push(path);
        }
    }
    Ok(without_parts(shaders, &used))
}

/// Drops each shader that another names. Of shaders that name each other, one stays.
fn without_parts(shaders: Vec<PathBuf>, used: &HashSet<(PathBuf, PathBuf)>) -> Vec<PathBuf> {
    let real = |path: &Path| path.canonicalize().unwrap_or_else(|_| path.to_owned());
    let uses: Vec<(PathBuf, PathBuf)> = used
        .iter()
        .map(|(part, user)| (real(part), real(user)))
        .filter(|(part, user)| part != user)
        .collect();
    let is_part = |path: &Path| uses.iter().any(|(part, _)| *part == real(path));
    let (mut reached, mut kept) = (HashSet::new(), HashSet::new());
    for shader in shaders
        .iter()
        .filter(|shader| !is_part(shader))
        .chain(shaders.iter().rev())
    {
        if is_part(shader) && reached.contains(&real(shader)) {
            continue;
        }
        kept.insert(shader.clone());
        let mut waiting = vec![real(shader)];
        while let Some(next) = waiting.pop() {
            if reached.insert(next.clone()) {
                waiting.extend(
                    uses.iter()
                        .filter(|(_, user)| *user == next)
                        .map(|(part, _)| part.clone()),
                );
            }
        }
    }
    shaders
        .into_iter()
        .filter(|shader| kept.contains(shader))
        .collect()
}

fn may_be_shader(path: &Path) -> bool {
    let name = path.file_name().unwrap_or_default().to_string_lossy();
    !name.starts_with(['.', '#'])
        && !name.ends_with(['~', '_'])
        && !has_ending(path, OTHER_ENDINGS.split_whitespace())
}

fn has_ending<'a>(path: &Path, endings: impl IntoIterator<Item = &'a str>) -> bool {
    path.extension().is_some_and(|ending| {
        endings
            .into_iter()
            .any(|known| ending.eq_ignore_ascii_case(known))
    })
}

/// The paths that the directives of `file` give in quotes.
fn files_named_by(
    reader: &mut Reader,
    file: FileId,
    folder: &Path,
) -> impl Iterator<Item = PathBuf> {
    let lexed = reader.lexed(file);
    let directives = lexed
        .lines
        .iter()
        .map(|line| &lexed.tokens[line.clone()])
        .filter(|line| line[0].is("#"));
    let names = directives.flatten().filter_map(|token| token.unquoted());
    names
        .map(|name| folder.join(name.trim_start_matches("file://").replace('\\', "/")))
        .collect::<Vec<_>>()
        .into_iter()
}
