//! Finds the image behind a channel: a file, a generated texture, or a stand-in for what cannot be had.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::Builder;
use super::channels::{Request, Source};
use crate::base::diagnostic::{Diagnostic, Failure};
use crate::media::{Content, FACE_NAMES, ImageKey, Pattern, copy_names, names_video, remote_name};
use crate::sketch::Image;

pub fn stand_in_warning(missing: &BTreeSet<String>) -> Option<Diagnostic> {
    let names = missing
        .iter()
        .map(String::as_str)
        .collect::<Vec<_>>()
        .join(", ");
    let warning = Diagnostic::warning(format!(
        "a generated stand-in, or silence for audio, takes the place of: {names}"
    ));
    let hint = "firebox fetches nothing and plays no audio or video; put pictures that you have, under these names, in a folder and pass `--media DIR`";
    (!missing.is_empty()).then(|| warning.hint(hint))
}

impl Builder<'_> {
    pub(super) fn image(&mut self, request: &Request) -> Result<Arc<Image>, Failure> {
        let key = ImageKey {
            content: self.content(request)?,
            kind: request.kind,
            flip: request.flips(),
            is_srgb: request.is_srgb,
        };
        let image = self.images.image(key, &mut self.reader.files.read_set);
        image.map_err(|(path, error)| self.texture_error(request, &path, error))
    }

    fn texture_error(
        &self,
        request: &Request,
        path: &Path,
        cause: impl std::fmt::Display,
    ) -> Failure {
        self.reader
            .error(
                request.span,
                format!("cannot use the texture `{}`: {cause}", path.display()),
            )
            .into()
    }

    fn content(&mut self, request: &Request) -> Result<Content, Failure> {
        let (paths, pattern, called) = match &request.source {
            Source::File(path) if names_video(path) => (None, None, path.as_str()),
            Source::File(path) => (Some(self.own_files(path, request)?), None, path.as_str()),
            Source::Site(path) | Source::Url(path) => {
                let name = remote_name(path);
                let is_site = matches!(request.source, Source::Site(_));
                (
                    self.users_copy(name, request),
                    Pattern::of_site(name).filter(|_| is_site),
                    if is_site { name } else { path },
                )
            }
            Source::Silence(called) => {
                self.stand_ins.insert(called.clone());
                (None, Some(Pattern::Silence), "")
            }
            _ => (None, Some(Pattern::Clouds), ""),
        };
        Ok(match (paths, pattern) {
            (Some(paths), _) => Content::Files {
                paths,
                red_only: pattern.is_some_and(Pattern::is_red_only),
            },
            (None, Some(pattern)) => Content::Generated(pattern),
            (None, None) => {
                self.stand_ins.insert(called.to_owned());
                Content::Generated(Pattern::StandIn)
            }
        })
    }

    /// The file that a path names, or the six that its `{}` does.
    fn own_files(&mut self, path: &str, request: &Request) -> Result<Vec<PathBuf>, Failure> {
        let mut find = |name: &str| match request.span {
            Some(span) => self
                .reader
                .files
                .find(name, span.file, self.options.media.as_slice()),
            None => self
                .reader
                .files
                .read_set
                .finds(Path::new(name))
                .then(|| name.into()),
        };
        let (found, cause) = if path.contains("{}") {
            let mut sets = FACE_NAMES.iter().map(|faces| {
                faces
                    .iter()
                    .map(|face| find(&path.replace("{}", face)))
                    .collect()
            });
            (
                sets.find_map(|set| set),
                "there are not six files with px, nx, py, ny, pz and nz in place of `{}`",
            )
        } else {
            (find(path).map(|found| vec![found]), "there is no such file")
        };
        found.ok_or_else(|| self.texture_error(request, Path::new(path), cause))
    }

    /// The user's own copy of remote media, in the media folder or beside the shader.
    fn users_copy(&mut self, name: &str, request: &Request) -> Option<Vec<PathBuf>> {
        let media = self
            .options
            .media
            .iter()
            .flat_map(|media| ["", "media/a", "a", "presets"].map(|inner| media.join(inner)));
        let beside = request
            .span
            .and_then(|span| self.reader.files.sources[span.file].path.parent())
            .map(Path::to_owned);
        let names = copy_names(name, request.kind);
        let first = names.first()?;
        let folder = media
            .chain(beside)
            .find(|folder| self.reader.files.read_set.finds(&folder.join(first)))?;
        Some(names.iter().map(|name| folder.join(name)).collect())
    }
}
