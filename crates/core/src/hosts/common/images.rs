//! Finds the image behind a channel: a file, a generated texture, or a stand-in for what cannot be had.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use firebox_glsl::diagnostic::{Code, Diagnostic, Failure};

use super::builder::{Builder, Purpose};
use super::channels::{BLACK, ChannelRequest, ChannelSource};
use super::interface::Sampler;
use crate::media::{Content, FACE_NAMES, ImageKey, Pattern, local_copy_names, remote_name};
use crate::sketch::{Device, Image, TextureKind};

impl Builder<'_> {
    /// One warning for each device that stays closed, and one for all the files that are missing.
    pub fn warn_of_stand_ins(&mut self) {
        let is_live = self.options.is_live;
        let sound = if is_live { "a silent beat" } else { "silence" };
        for device in &self.closed_devices {
            let (called, word, stand_in) = match device {
                Device::Microphone => ("microphone", "mic", sound),
                Device::Camera => ("camera", "camera", "a generated picture"),
            };
            let warning = Diagnostic::warning(
                Code::StandIn,
                format!("the {called} opens only when you ask, so {stand_in} stands in"),
            );
            self.notes.push(warning.hint(if is_live {
                format!("tick its box in the panel, or pass `--texture NAME={word}`")
            } else {
                "pass a recording with `--texture NAME=FILE`".to_owned()
            }));
        }
        if self.stand_ins.is_empty() {
            return;
        }
        let names: Vec<&str> = self.stand_ins.iter().map(String::as_str).collect();
        let warning = Diagnostic::warning(
            Code::StandIn,
            format!(
                "firebox does not have {}, so a generated picture, or {sound} for sound, stands in",
                names.join(", ")
            ),
        );
        let hint = "firebox fetches nothing; pass `--texture NAME=FILE`, or put the files that you have, under these names, in a folder and pass `--media DIR`";
        self.notes.push(warning.hint(hint));
    }

    pub(super) fn image(&mut self, request: &ChannelRequest) -> Result<Arc<Image>, Failure> {
        let content = self.content(request);
        let content = self.faults.recover(content)?;
        let (Some(content), Purpose::Draw(media)) = (content, &mut self.purpose) else {
            return Ok(Arc::new(Image::solid(request.kind, BLACK)));
        };
        let key = ImageKey {
            content,
            kind: request.kind,
            flip: request.flips(),
            is_srgb: request.is_srgb,
            premultiplies: request.premultiplies,
        };
        let image = media.image(
            key,
            self.reader.files.system,
            &mut self.reader.files.read_set,
        );
        image.map_err(|error| self.texture_error(request, &error.path, error.cause))
    }

    /// The image that `compute` makes. That runs only if no sketch holds one with the same `description`.
    pub fn computed(&mut self, description: String, compute: impl Fn() -> Image) -> Arc<Image> {
        match &mut self.purpose {
            Purpose::Draw(media) => media.computed(description, &compute),
            Purpose::Analyse => Arc::new(Image::solid(TextureKind::Flat, BLACK)),
        }
    }

    /// A picture for a filter to work on, with a note unless the user has given one.
    pub fn test_card(&mut self, sampler: &Sampler, is_night: bool) -> ChannelSource {
        let name = &sampler.name;
        if self.options.texture(name).is_none() {
            let note = Diagnostic::note(
                Code::UnboundSampler,
                format!("nothing is bound to `{name}`, so it has a test picture"),
            );
            self.notes.push(
                note.at(self.reader.files.sources.place(sampler.span))
                    .hint(format!("pass `--texture {name}=FILE`")),
            );
        }
        ChannelSource::Generated(Pattern::TestCard { is_night })
    }

    /// What to bind in place of the picture `called` this, which firebox cannot have.
    pub fn stand_in_for(&mut self, called: &str) -> ChannelSource {
        self.stand_ins.insert(called.to_owned());
        ChannelSource::Generated(Pattern::StandIn)
    }

    pub(super) fn texture_error(
        &self,
        request: &ChannelRequest,
        path: &Path,
        cause: impl std::fmt::Display,
    ) -> Failure {
        self.reader
            .error(
                Code::BadTexture,
                request.span,
                format!("cannot use the texture `{}`: {cause}", path.display()),
            )
            .into()
    }

    fn content(&mut self, request: &ChannelRequest) -> Result<Content, Failure> {
        Ok(match &request.source {
            ChannelSource::File(path) => Content::Files {
                paths: self.own_files(path, request)?,
                red_only: false,
            },
            ChannelSource::Site(path) => {
                let name = remote_name(path);
                self.remote(name, name, Pattern::of_site(name), request)
            }
            ChannelSource::Url(url) => self.remote(remote_name(url), url, None, request),

            ChannelSource::Generated(pattern) => Content::Generated(*pattern),
            _ => Content::Generated(Pattern::StandIn),
        })
    }

    /// The user's copy of the file `name`, or else its `pattern`, or else a stand-in for `called`.
    fn remote(
        &mut self,
        name: &str,
        called: &str,
        pattern: Option<Pattern>,
        request: &ChannelRequest,
    ) -> Content {
        match (self.users_copy(name, request), pattern) {
            (Some(paths), _) => Content::Files {
                paths,
                red_only: pattern.is_some_and(Pattern::is_red_only),
            },
            (None, Some(pattern)) => Content::Generated(pattern),
            (None, None) => self.stand_in(called, Pattern::StandIn),
        }
    }

    fn stand_in(&mut self, called: &str, pattern: Pattern) -> Content {
        self.stand_ins.insert(called.to_owned());
        Content::Generated(pattern)
    }

    /// The file that a path names, or the six that its `{}` does.
    pub(super) fn own_files(
        &mut self,
        path: &str,
        request: &ChannelRequest,
    ) -> Result<Vec<PathBuf>, Failure> {
        let mut find = |name: &str| match request.span {
            Some(span) => self
                .reader
                .files
                .find(name, span.file, self.options.media.as_slice()),
            None => self
                .reader
                .files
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
    pub(super) fn users_copy(
        &mut self,
        name: &str,
        request: &ChannelRequest,
    ) -> Option<Vec<PathBuf>> {
        let media = self
            .options
            .media
            .iter()
            .flat_map(|media| ["", "media/a", "a", "presets"].map(|inner| media.join(inner)));
        let beside = request
            .span
            .and_then(|span| self.reader.files.sources[span.file].path.parent())
            .map(Path::to_owned);
        let names = local_copy_names(name, request.kind);
        let first = names.first()?;
        let folder = media
            .chain(beside)
            .find(|folder| self.reader.files.finds(&folder.join(first)))?;
        Some(names.iter().map(|name| folder.join(name)).collect())
    }
}
