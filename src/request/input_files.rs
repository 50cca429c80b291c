//! The files that a command must not write, because its shaders are made of them.

use std::cell::OnceCell;
use std::collections::HashSet;
use std::path::{Path, PathBuf};

use firebox_core::load::{self, Options, Shader};
use firebox_os::Disk;
use firebox_render::output::OutputError;

use crate::request::RequestReads;

/// `InputFiles` knows which files a command's shaders are made of.
pub struct InputFiles {
    /// This holds the canonical path of each file that was read.
    read: HashSet<PathBuf>,
    shaders: Vec<Shader>,
    options: Options,
    /// This is what the shaders name, in inactive code too. It is looked for only once a file is to be
    /// replaced.
    named: OnceCell<HashSet<PathBuf>>,
}

impl InputFiles {
    /// Gives the files of a load that read `reads`.
    pub fn of(reads: &RequestReads, options: &Options) -> Self {
        Self {
            read: real_paths(reads.files.paths()).collect(),
            shaders: reads.shaders.clone(),
            options: options.clone(),
            named: OnceCell::new(),
        }
    }

    /// Counts `paths` as inputs too.
    pub fn including<'a>(mut self, paths: impl IntoIterator<Item = &'a Path>) -> Self {
        self.read.extend(real_paths(paths));
        self
    }

    /// Fails if `output` is one of the inputs.
    pub fn refuse_overwrite(&self, output: &Path) -> Result<(), OutputError> {
        let Ok(real_path) = output.canonicalize() else {
            return Ok(());
        };
        if self.read.contains(&real_path) || self.named().contains(&real_path) {
            return Err(OutputError::IsInput(output.to_owned()));
        }
        Ok(())
    }

    fn named(&self) -> &HashSet<PathBuf> {
        self.named.get_or_init(|| {
            let named_by = |shader| load::named_files(&Disk, shader, &self.options);
            real_paths(self.shaders.iter().flat_map(named_by)).collect()
        })
    }
}

fn real_paths(paths: impl IntoIterator<Item = impl AsRef<Path>>) -> impl Iterator<Item = PathBuf> {
    paths
        .into_iter()
        .filter_map(|path| path.as_ref().canonicalize().ok())
}
