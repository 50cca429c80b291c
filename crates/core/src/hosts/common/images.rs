//! Finds the image behind a channel: a file, a generated texture, or a stand-in for what cannot be had.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use firebox_glsl::diagnostic::{Code, Diagnostic, Failure};

use super::builder::{Builder, Purpose};
use super::channels::{BLACK, ChannelRequest, ChannelSource};
use super::interface::Sampler;
use crate::hosts::site_pattern;
use crate::media::{Content, FACE_NAMES, ImageKey, Pattern, local_copy_names, remote_name};
use crate::sketch::{Device, Image, TextureKind};

impl Builder<'_> {
    /// Adds one warning for each device that stays closed, and one for all the files that are missing.
    pub fn warn_of_stand_ins(&mut self) {
        let is_live = self.options.is_live;
        let sound = if is_live { "a silent beat" } else { "silence" };
        for device in &self.closed_devices {
            let (called, word, stand_in) = match device {
                Device::Microphone => ("microphone", "mic", sound),
                Device::Camera => ("camera", "camera", "a generated picture"),
            };
            let message = format!("the {called} opens only when you ask, so {stand_in} stands in");
            let warning = Diagnostic::warning(Code::StandIn, message);
            self.notes.push(warning.hint(if is_live {
                format!("tick its box in the panel, or pass `--texture NAME={word}`")
            } else {
                "pass a recording with `--texture NAME=FILE`".to_owned()
            }));
        }
        if self.stand_ins.is_empty() {
            return;
        }
        let names = Vec::from_iter(self.stand_ins.iter().map(String::as_str)).join(", ");
        let message = format!(
            "firebox does not have {names}, so a generated picture, or {sound} for sound, stands in"
        );
        let warning = Diagnostic::warning(Code::StandIn, message);
        let hint = "firebox fetches nothing; pass `--texture NAME=FILE`, or put the files that you have, under these names, in a folder and pass `--media DIR`";
        self.notes.push(warning.hint(hint));
    }

    /// Opens the picture that `request` names. An analysis only looks for it.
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
        let files = &mut self.reader.files;
        let image = media.image(key, files.system, &mut files.read_set);
        image.map_err(|error| self.texture_error(request, &error.path, error.cause))
    }

    /// Gives the image that `compute` makes. That runs only if no sketch holds one with the same
    /// `description`.
    pub fn computed(&mut self, description: String, compute: impl Fn() -> Image) -> Arc<Image> {
        match &mut self.purpose {
            Purpose::Draw(media) => media.computed(description, &compute),
            Purpose::Analyse => Arc::new(Image::solid(TextureKind::Flat, BLACK)),
        }
    }

    /// Gives a picture for a filter to work on, with a note unless the user has given one.
    pub fn test_card(&mut self, sampler: &Sampler, is_night: bool) -> ChannelSource {
        if self.options.texture(&sampler.name).is_none() {
            self.note_unbound(sampler, "has a test picture");
        }
        ChannelSource::Generated(Pattern::TestCard { is_night })
    }

    /// Tells the user that nothing is bound to `sampler`, and what the `outcome` of that is.
    pub(super) fn note_unbound(&mut self, sampler: &Sampler, outcome: &str) {
        let name = &sampler.name;
        let message = format!("nothing is bound to `{name}`, so it {outcome}");
        let place = self.reader.files.sources.place(sampler.span);
        let note = Diagnostic::note(Code::UnboundSampler, message).at(place);
        let hint = format!("pass `--texture {name}=FILE`");
        self.notes.push(note.hint(hint));
    }

    /// Says what to bind in place of the picture `called` this, which firebox cannot have.
    pub fn stand_in_for(&mut self, called: &str) -> ChannelSource {
        self.stand_ins.insert(called.to_owned());
        ChannelSource::Generated(Pattern::StandIn)
    }

    /// Makes the error for a file that `request` cannot use.
    pub(super) fn texture_error(
        &self,
        request: &ChannelRequest,
        path: &Path,
        cause: impl std::fmt::Display,
    ) -> Failure {
        let message = format!("cannot use the texture `{}`: {cause}", path.display());
        let error = self.reader.error(Code::BadTexture, request.span, message);
        error.into()
    }

    fn content(&mut self, request: &ChannelRequest) -> Result<Content, Failure> {
        Ok(match &request.source {
            ChannelSource::File(path) => Content::Files {
                paths: self.own_files(path, request)?,
                red_only: false,
            },
            ChannelSource::Site(path) => {
                let name = remote_name(path);
                self.remote(name, name, site_pattern(name), request)
            }
            ChannelSource::Url(url) => self.remote(remote_name(url), url, None, request),
            ChannelSource::Generated(pattern) => Content::Generated(*pattern),
            _ => Content::Generated(Pattern::StandIn),
        })
    }

    /// Gives the user's copy of the file `name`, or else its `pattern`, or else a stand-in for `called`.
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
            (None, None) => {
                self.stand_ins.insert(called.to_owned());
                Content::Generated(Pattern::StandIn)
            }
        }
    }

    /// Finds the file that a path names, or the six that its `{}` does.
    pub(super) fn own_files(
        &mut self,
        path: &str,
        request: &ChannelRequest,
    ) -> Result<Vec<PathBuf>, Failure> {
        let files = &mut self.reader.files;
        let mut find = |name: &str| match request.span {
            Some(span) => files.find(name, span.file, self.options.media.as_slice()),
            None => files.finds(Path::new(name)).then(|| name.into()),
        };
        let (found, cause) = if path.contains("{}") {
            let mut find_face = |face: &&str| find(&path.replace("{}", face));
            let find_six = |faces: &[&str; 6]| faces.iter().map(&mut find_face).collect();
            let cause = "there are not six files with px, nx, py, ny, pz and nz in place of `{}`";
            (FACE_NAMES.iter().find_map(find_six), cause)
        } else {
            (find(path).map(|found| vec![found]), "there is no such file")
        };
        found.ok_or_else(|| self.texture_error(request, Path::new(path), cause))
    }

    /// Finds the user's own copy of remote media, in the media folder or beside the shader.
    pub(super) fn users_copy(
        &mut self,
        name: &str,
        request: &ChannelRequest,
    ) -> Option<Vec<PathBuf>> {
        let files = &mut self.reader.files;
        let within =
            |media: &PathBuf| ["", "media/a", "a", "presets"].map(|inner| media.join(inner));
        let mut folders: Vec<PathBuf> = self.options.media.iter().flat_map(within).collect();
        let shader = request.span.map(|span| &files.sources[span.file].path);
        folders.extend(shader.and_then(|path| path.parent()).map(Path::to_owned));
        let names = local_copy_names(name, request.kind);
        let first = names.first()?;
        let folder = folders.iter().find(|each| files.finds(&each.join(first)))?;
        Some(names.iter().map(|name| folder.join(name)).collect())
    }
}
