//! Every file that a shader's directives name, whichever way its conditionals go.

use std::collections::HashSet;
use std::path::PathBuf;

use firebox_glsl::FileId;
use firebox_glsl::preprocess::{NamedFile, include_arguments};

use crate::files::{Files, Reader};
use crate::hosts::common::directives::is_directive;
use crate::hosts::common::{Options, Shader};
use crate::media::{FACE_NAMES, is_media_path};
use crate::{hosts, limits};

/// Lists the includes, passes and pictures that `shader` names, and those that they name in turn. What cannot
/// be found or read is passed over, since inactive code need not make sense.
pub fn named_files(files: &dyn Files, shader: &Shader, options: &Options) -> Vec<PathBuf> {
    let mut reader = Reader::new(files);
    let Ok(root) = shader.open(&mut reader.files) else {
        return Vec::new();
    };
    let Ok(host) = hosts::recognise(&mut reader, options, root) else {
        return Vec::new();
    };
    let files = match host.texts(&mut reader, options, root) {
        Ok(passes) => passes.into_iter().flat_map(|pass| pass.files).collect(),
        Err(_) => vec![root],
    };
    let visits = files.into_iter().map(|file| Visit { file, pass: root });
    let mut search = Search {
        reader,
        options,
        waiting: visits.collect(),
        found: Vec::new(),
    };
    let mut visited = HashSet::new();
    while let Some(visit) = search.waiting.pop() {
        if visited.insert(visit) {
            search.read_directives(visit);
        }
    }
    search.found
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Visit {
    file: FileId,
    /// The file is part of this pass, whose folder is searched for includes too.
    pass: FileId,
}

struct Search<'a> {
    reader: Reader<'a>,
    options: &'a Options,
    waiting: Vec<Visit>,
    found: Vec<PathBuf>,
}

impl Search<'_> {
    fn read_directives(&mut self, visit: Visit) {
        let lexed = self.reader.lexed(visit.file);
        for line in lexed.token_lines() {
            let sources = &self.reader.files.sources;
            if let Some(named) =
                include_arguments(line).and_then(|arguments| NamedFile::read(arguments, sources))
            {
                self.include(&named.name, visit);
            } else if let [hash, directive, arguments @ ..] = line
                && hash.is("#")
                && is_directive(&directive.text)
                && let Some(named) = NamedFile::read(arguments, sources)
            {
                self.channel(&named.name, visit.file);
            }
        }
    }

    fn include(&mut self, name: &str, from: Visit) {
        let files = &mut self.reader.files;
        let pass = files.sources[from.pass].path.clone();
        let in_project = hosts::host_files().find_map(|host| {
            let (prefix, mark) = host.project?;
            Some((name.strip_prefix(prefix)?, mark))
        });
        let path = match in_project {
            Some((relative, mark)) => files
                .folder_above_with(&pass, mark)
                .map(|root| root.join(relative)),
            None => {
                let options = self.options.for_preprocessor(files.system, &pass);
                files.find(name, from.file, &options.include_folders)
            }
        };
        if let Some(file) = path.and_then(|path| self.open(path)) {
            self.waiting.push(Visit { file, ..from });
        }
    }

    fn channel(&mut self, name: &str, from: FileId) {
        let files = &mut self.reader.files;
        if is_media_path(name) {
            let faces = FACE_NAMES.iter().flatten();
            let names: HashSet<String> = faces.map(|face| name.replace("{}", face)).collect();
            for name in names {
                let found = files.find(&name, from, self.options.media.as_slice());
                self.found.extend(found);
            }
        } else if let Some(file) = files.find(name, from, &[]).and_then(|path| self.open(path)) {
            self.waiting.push(Visit { file, pass: file });
        }
    }

    fn open(&mut self, path: PathBuf) -> Option<FileId> {
        let file = self.reader.files.open(&path, limits::SOURCE_BYTES).ok();
        self.found.push(path);
        file
    }
}
