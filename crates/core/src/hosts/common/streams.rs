//! Finds the sound or the video behind a channel, or what stands in for it.

use std::path::Path;
use std::sync::Arc;

use firebox_glsl::diagnostic::{Code, Diagnostic, Failure};

use super::builder::{Builder, Purpose};
use super::channels::{BLACK, ChannelRequest, ChannelSource};
use super::names;
use crate::hosts;
use crate::media::{Pattern, has_ending, is_sound_path, is_video_path, remote_name};
use crate::sketch::{
    Builtin, Channel, Device, Feed, FeedSource, Image, Input, Parameter, Playback, SoundForm,
    SoundSource, Stream, TextureKind, VideoSource,
};

/// A uniform whose name is a video's sampler and one of these gets that fact about the video.
const SUFFIXES: [(&str, Playback); 5] = [
    ("Time", Playback::Position),
    ("Duration", Playback::Duration),
    ("Fps", Playback::FrameRate),
    ("CurrentFrame", Playback::Frame),
    ("TotalFrames", Playback::FrameCount),
];

impl Builder<'_> {
    /// Opens what the channel `name` reads, if that is sound or video. `is_given` says that `request` comes
    /// from the command line.
    pub(super) fn stream(
        &mut self,
        name: &str,
        request: &ChannelRequest,
        is_given: bool,
    ) -> Result<Option<Input>, Failure> {
        let usual_form = || hosts::sound_form(name, self.options);
        let form = request.sound_form.unwrap_or_else(usual_form);
        let (ChannelSource::File(address)
        | ChannelSource::Site(address)
        | ChannelSource::Url(address)) = &request.source
        else {
            return match &request.source {
                _ if request.kind != TextureKind::Flat => Ok(None),
                ChannelSource::Silence => Ok(Some(self.silence(form))),
                ChannelSource::Music(called) => Ok(Some(self.missing_music(called, form))),
                ChannelSource::Device(device) => {
                    self.device(*device, is_given, form, request).map(Some)
                }
                _ => Ok(None),
            };
        };
        let is_local = matches!(request.source, ChannelSource::File(_));
        let called = if is_local {
            address
        } else {
            remote_name(address)
        };
        let is_gif = has_ending(called, &["gif"]);
        if matches!(request.source, ChannelSource::Site(_)) && called.starts_with("webcam") {
            return self.wanted_camera(request).map(Some);
        }
        if request.kind != TextureKind::Flat
            || !(is_gif || is_sound_path(called) || is_video_path(called))
        {
            return Ok(None);
        }
        let found = if is_local {
            self.own_files(address, request)
        } else {
            Ok(self.users_copy(called, request).unwrap_or_default())
        };
        let path = match found {
            Err(failure) if is_given => return Err(failure),
            found => found.ok().and_then(|paths| paths.into_iter().next()),
        };
        match path {
            // A GIF that is missing or still is a picture like any other.
            path if is_gif => Ok(path.and_then(|path| self.animated_gif(&path, request))),
            Some(path) if is_sound_path(called) => self.track(&path, form, request).map(Some),
            Some(path) => self.video(&path, request).map(Some),
            None if is_sound_path(called) => Ok(Some(self.missing_music(called, form))),
            None => {
                self.stand_ins.insert(called.to_owned());
                self.missing_video(request).map(Some)
            }
        }
    }

    fn track(
        &mut self,
        path: &Path,
        form: SoundForm,
        request: &ChannelRequest,
    ) -> Result<Input, Failure> {
        let Purpose::Draw(media) = &mut self.purpose else {
            return Ok(self.silence(form));
        };
        let files = &mut self.reader.files;
        match media.track(path, files.system, &mut files.read_set) {
            Ok(track) => Ok(sound(SoundSource::Track(track), form)),
            Err(error) => {
                let failure = self.texture_error(request, path, error.cause);
                self.go_on_without(failure, self.options.is_live)?;
                Ok(self.silence(form))
            }
        }
    }

    fn video(&mut self, path: &Path, request: &ChannelRequest) -> Result<Input, Failure> {
        let Purpose::Draw(media) = &mut self.purpose else {
            return self.missing_video(request);
        };
        let files = &mut self.reader.files;
        match media.video(path, files.system, &mut files.read_set) {
            Ok(video) => Ok(frames(VideoSource::File(video), request)),
            Err(error) => {
                let goes_on = self.options.is_live || error.lacks_decoder;
                self.go_on_without(self.texture_error(request, path, error.cause), goes_on)?;
                self.missing_video(request)
            }
        }
    }

    fn animated_gif(&mut self, path: &Path, request: &ChannelRequest) -> Option<Input> {
        let Purpose::Draw(media) = &mut self.purpose else {
            return None;
        };
        let files = &mut self.reader.files;
        let video = media.video(path, files.system, &mut files.read_set).ok()?;
        (video.frame_count > 1).then(|| frames(VideoSource::File(video), request))
    }

    fn device(
        &mut self,
        device: Device,
        is_given: bool,
        form: SoundForm,
        request: &ChannelRequest,
    ) -> Result<Input, Failure> {
        match (&mut self.purpose, device) {
            (Purpose::Draw(_), _) if is_given && !self.options.is_live => {
                let message = "the microphone and the camera are only for the live view";
                let error = Diagnostic::error(Code::Usage, message);
                Err(error.hint("record a file, and bind that").into())
            }
            (Purpose::Draw(media), Device::Microphone) if is_given => {
                Ok(sound(SoundSource::Microphone(media.microphone()), form))
            }
            (Purpose::Draw(media), Device::Camera) if is_given => {
                Ok(frames(VideoSource::Camera(media.camera()), request))
            }
            (_, Device::Microphone) => Ok(self.wanted_microphone(form).unwrap_or_else(|| {
                self.closed_devices.insert(Device::Microphone);
                self.beat_or_silence(form)
            })),
            (_, Device::Camera) => self.wanted_camera(request),
        }
    }

    fn missing_music(&mut self, called: &str, form: SoundForm) -> Input {
        self.wanted_microphone(form).unwrap_or_else(|| {
            self.stand_ins.insert(called.to_owned());
            self.beat_or_silence(form)
        })
    }

    /// Has the panel offer the microphone, and gives it if the user has ticked that.
    fn wanted_microphone(&mut self, form: SoundForm) -> Option<Input> {
        self.wanted_devices.insert(Device::Microphone);
        match &mut self.purpose {
            Purpose::Draw(media) if self.options.devices.contains(&Device::Microphone) => {
                Some(sound(SoundSource::Microphone(media.microphone()), form))
            }
            _ => None,
        }
    }

    fn silence(&self, form: SoundForm) -> Input {
        Input::Image(Arc::new(match &self.purpose {
            Purpose::Draw(media) => media.silence(form),
            Purpose::Analyse => Image::solid(TextureKind::Flat, BLACK),
        }))
    }

    fn beat_or_silence(&self, form: SoundForm) -> Input {
        if self.options.is_live {
            sound(SoundSource::Beat, form)
        } else {
            self.silence(form)
        }
    }

    fn wanted_camera(&mut self, request: &ChannelRequest) -> Result<Input, Failure> {
        self.wanted_devices.insert(Device::Camera);
        if let Purpose::Draw(media) = &mut self.purpose
            && self.options.devices.contains(&Device::Camera)
        {
            return Ok(frames(VideoSource::Camera(media.camera()), request));
        }
        self.closed_devices.insert(Device::Camera);
        self.missing_video(request)
    }

    fn missing_video(&mut self, request: &ChannelRequest) -> Result<Input, Failure> {
        let mut request = request.clone();
        request.source = ChannelSource::Generated(Pattern::StandIn);
        self.image(&request).map(Input::Image)
    }

    /// Makes `failure` a warning if the load `goes_on`.
    fn go_on_without(&mut self, failure: Failure, goes_on: bool) -> Result<(), Failure> {
        if !goes_on {
            return Err(failure);
        }
        self.notes.extend(failure.into_warnings());
        Ok(())
    }
}

fn sound(source: SoundSource, form: SoundForm) -> Input {
    Input::Stream(Stream::Sound(source, form))
}

fn frames(source: VideoSource, request: &ChannelRequest) -> Input {
    Input::Stream(Stream::Video {
        source,
        flips: request.flips(),
        is_srgb: request.is_srgb,
    })
}

/// Has the streams among `channels` feed `iChannelTime`, and the uniforms that are named after them.
pub(super) fn feed_playback(
    channels: &[Channel],
    feeds: &mut [Feed],
    parameters: &mut Vec<Parameter>,
) {
    let is_stream = |channel: &&Channel| matches!(channel.input, Input::Stream(_));
    for channel in channels.iter().filter(is_stream) {
        for feed in &mut *feeds {
            if let (FeedSource::Builtin(Builtin::Time), Some(length)) =
                (&feed.source, feed.shape.length)
                && names::channel_number(&channel.name).is_some()
            {
                feed.source = FeedSource::Playback(Playback::Position, names::channels(length));
            } else if let FeedSource::Parameter(name) = &feed.source
                && feed.shape.count() == 1
                && let Some((_, asked)) = SUFFIXES
                    .iter()
                    .find(|(suffix, _)| name.strip_prefix(&channel.name) == Some(suffix))
            {
                parameters.retain(|parameter| parameter.name != *name);
                feed.source = FeedSource::Playback(*asked, vec![channel.name.clone()]);
            }
        }
    }
}
