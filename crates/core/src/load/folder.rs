//! Which files a folder stands for.

use std::collections::HashSet;
use std::io;
use std::path::{Path, PathBuf};

use firebox_glsl::FileId;
use firebox_glsl::preprocess::{NamedFile, include_arguments, survey};

use crate::files::{Files, ReadSet, Reader};
use crate::hosts::common::{Host, Options};
use crate::media::{has_ending, is_media_path};
use crate::{hosts, limits};

/// These are editors' leftovers, and files that quote shaders or have a `main` of their own.
const OTHER_ENDINGS: &str = "bak orig old tmp temp swp swo swx new part rej md markdown rst html htm js \
    mjs ts jsx tsx c cc cpp h hpp rs py java cs d dart sh vert vs vsh geom comp tesc tese hlsl";

/// A `Candidate` is a file that may get a pane.
struct Candidate {
    path: PathBuf,
    /// Every link in it is resolved, as in the paths that the file names.
    real_path: PathBuf,
    has_sure_ending: bool,
    /// Its active directives name these files.
    parts: Vec<PathBuf>,
    /// Only its inactive directives name these files.
    inactive_parts: Vec<PathBuf>,
}

/// Lists the shaders directly in `folder`, in name order, less those that others include or use as passes.
pub fn shaders_in(
    system: &dyn Files,
    folder: &Path,
    options: &Options,
    read_set: &mut ReadSet,
) -> io::Result<Vec<PathBuf>> {
    let mut paths = read_set.list(system, folder)?;
    paths.retain(|path| may_be_shader(path));
    let read = |path| Candidate::read(system, path, options, read_set);
    let files: Vec<Candidate> = paths.into_iter().map(read).collect();
    let named = |parts: fn(&Candidate) -> &[PathBuf]| -> HashSet<&PathBuf> {
        files.iter().flat_map(parts).collect()
    };
    let parts = named(|file| &file.parts);
    let inactive_parts = named(|file| &file.inactive_parts);
    // A library stays one while a conditional leaves it out, but a whole shader gets its pane.
    let is_shader = |file: &&Candidate| {
        let is_sure = file.has_sure_ending && !inactive_parts.contains(&file.real_path);
        is_sure || file.is_drawable(system, options, read_set)
    };
    let shaders: Vec<&Candidate> = files.iter().filter(is_shader).collect();

    // Of shaders that only name each other, the last stays.
    let is_unnamed = |file: &&&Candidate| !parts.contains(&file.real_path);
    let unnamed = shaders.iter().filter(is_unnamed);
    let mut reached = HashSet::new();
    let mut kept = HashSet::new();
    for shader in unnamed.chain(shaders.iter().rev()) {
        if !parts.contains(&shader.real_path) || !reached.contains(&shader.real_path) {
            kept.insert(&shader.path);
            reach(&shader.real_path, &files, &mut reached);
        }
    }
    let paths = shaders.iter().map(|file| &file.path);
    Ok(paths.filter(|path| kept.contains(path)).cloned().collect())
}

/// Adds `start` to `reached`, with its parts and theirs.
fn reach<'a>(start: &'a PathBuf, files: &'a [Candidate], reached: &mut HashSet<&'a PathBuf>) {
    let mut waiting = vec![start];
    while let Some(next) = waiting.pop() {
        if reached.insert(next) {
            let same = files.iter().filter(|file| file.real_path == *next);
            waiting.extend(same.flat_map(|file| &file.parts));
        }
    }
}

impl Candidate {
    fn read(system: &dyn Files, path: PathBuf, options: &Options, read_set: &mut ReadSet) -> Self {
        let mut candidate = Self {
            real_path: real_path(system, &path),
            has_sure_ending: has_sure_ending(&path) && !system.is_folder(&path),
            parts: Vec::new(),
            inactive_parts: Vec::new(),
            path,
        };
        if let Some((mut reader, file, host)) = candidate.open(system, options, read_set) {
            candidate.find_parts(&mut reader, options, host, file);
        }
        candidate
    }

    fn is_drawable(&self, system: &dyn Files, options: &Options, read_set: &mut ReadSet) -> bool {
        self.open(system, options, read_set)
            .is_some_and(|(mut reader, file, host)| host.is_drawable(&mut reader, options, file))
    }

    fn open<'a>(
        &self,
        system: &'a dyn Files,
        options: &Options,
        read_set: &mut ReadSet,
    ) -> Option<(Reader<'a>, FileId, &'static dyn Host)> {
        let path = &self.path;
        let limit = if self.has_sure_ending || has_ending(path, &["json"]) {
            limits::JSON_BYTES
        } else {
            limits::MIB
        };
        let mut reader = Reader::new(system);
        let file = reader.files.open(path, limit).ok();
        // A file that cannot be read now may be a shader after its next save, unless it is media.
        if file.is_some() || !(system.is_folder(path) || is_media_path(&path.to_string_lossy())) {
            read_set.absorb(std::mem::take(&mut reader.files.read_set));
        }
        let host = hosts::recognise(&mut reader, options, file?).ok()?;
        Some((reader, file?, host))
    }

    /// Finds the paths that the file's directives give.
    fn find_parts(
        &mut self,
        reader: &mut Reader,
        options: &Options,
        host: &dyn Host,
        file: FileId,
    ) {
        if !host.has_directives() {
            return;
        }
        let lexed = reader.lexed(file);
        let folder = self.path.parent().unwrap_or(Path::new(""));
        let mut active = None;
        let lines = lexed.lines_and_conditions();
        for (line, is_conditional) in lines.filter(|(line, _)| line[0].is("#")) {
            let included = include_arguments(line)
                .and_then(|arguments| NamedFile::read(arguments, &reader.files.sources));
            let quoted = line.iter().filter_map(|token| token.unquoted());
            for name in quoted.chain(included.as_ref().map(|named| named.name.as_str())) {
                let name = name.trim_start_matches("file://").replace('\\', "/");
                let part = real_path(reader.files.system, &folder.join(name));
                let run_survey = || {
                    let options = host.preprocess_options(reader, options, file);
                    survey(reader, file, &options)
                };
                if part == self.real_path {
                    continue;
                } else if !is_conditional
                    || active.get_or_insert_with(run_survey).is_active(&line[0])
                {
                    self.parts.push(part);
                } else {
                    self.inactive_parts.push(part);
                }
            }
        }
    }
}

fn real_path(system: &dyn Files, path: &Path) -> PathBuf {
    system.real_path(path).unwrap_or_else(|| path.to_owned())
}

/// Says whether a file is meant to be drawn, going by its name.
pub fn has_sure_ending(path: &Path) -> bool {
    hosts::host_files().any(|host| has_ending(path, host.sure_endings))
}

/// Says by its name whether a file may hold parts, so that no other need be read twice at launch.
pub(super) fn may_have_parts(path: &Path) -> bool {
    hosts::host_files().any(|host| has_ending(path, host.scene_endings))
}

/// Says whether a file's name leaves it open that the file is a shader.
pub fn may_be_shader(path: &Path) -> bool {
    let name = path.file_name().unwrap_or_default().to_string_lossy();
    !name.starts_with(['.', '#'])
        && !name.ends_with(['~', '_'])
        && !may_have_parts(path)
        && !has_ending(path, &Vec::from_iter(OTHER_ENDINGS.split_whitespace()))
}
