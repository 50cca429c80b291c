//! The session's side of the sound: what is to be heard, and how loud.

use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};
use std::sync::Arc;
use std::time::Instant;

use firebox_core::sketch::{Input, Sketch, SoundSource, Stereo, Stream, Values, VideoSource};
use firebox_core::validate::Api;
use firebox_glsl::diagnostic::{Code, Diagnostic};
use firebox_media::sound::Speakers;
use firebox_render::player::Clock;

use super::mixer::Mixer;
use super::shared::{Playhead, SharedSound};
use super::voice::{Voice, VoiceQueue};
use crate::control::Inbox;

/// A `Speaker` plays the sound of the selected pane.
pub struct Speaker {
    /// This runs from 0 to 1, as the slider has it.
    pub volume: f32,
    is_muted: bool,
    api: Option<Api>,
    inbox: Inbox,
    shared: SharedSound,
    voices: VoiceQueue,
    /// These are opened when there is first something to hear.
    speakers: Option<Speakers>,
    followed: Option<Arc<Sketch>>,
    /// This is a hash of the code and the textures of the Sound pass that is wanted.
    sound_key: Option<u64>,
    voices_started: u64,
}

impl Speaker {
    /// Makes a speaker that has opened no device yet. Faults go to `inbox`, as warnings.
    pub fn new(is_muted: bool, api: Option<Api>, inbox: Inbox) -> Self {
        Self {
            volume: 1.0,
            is_muted,
            api,
            inbox,
            shared: SharedSound::default(),
            voices: VoiceQueue::default(),
            speakers: None,
            followed: None,
            sound_key: None,
            voices_started: 0,
        }
    }

    /// Says whether the sound is off.
    pub fn is_muted(&self) -> bool {
        self.is_muted
    }

    /// Turns the sound off or on. Unmuting also tries again a device that did not open.
    pub fn toggle_mute(&mut self) {
        self.is_muted = !self.is_muted;
        self.speakers
            .take_if(|speakers| !self.is_muted && speakers.has_ended());
    }

    /// Brings the sound in line with the selected pane and the clock. Call this when either may change.
    pub fn follow(&mut self, sketch: Option<&Arc<Sketch>>, values: &Values, clock: &Clock) {
        if self.speakers.is_none() {
            if self.is_muted || !sketch.is_some_and(|sketch| sketch.is_audible()) {
                return;
            }
            self.speakers = Some(self.open_speakers());
        }
        let playhead = Playhead {
            time: clock.moment().time,
            at: clock.last_tick().unwrap_or_else(Instant::now),
            speed: clock.last_tick().map_or(0.0, |_| clock.speed),
        };
        // Loudness is heard on about this scale.
        let volume = if self.is_muted { 0.0 } else { self.volume };

        // Defaults are included, so that a save that changes only one of those needs no new voice.
        let parameters = sketch
            .iter()
            .filter(|sketch| sketch.sound.is_some())
            .flat_map(|sketch| &sketch.parameters);
        let values: Values = parameters
            .map(|parameter| (parameter.name.clone(), parameter.value(values).clone()))
            .collect();
        self.shared.edit(|state| {
            state.mix.set_playhead(playhead);
            state.mix.gain = volume.powi(2);
            if values != state.values {
                state.values = values;
                state.version += 1;
            }
        });
        if sketch.map(Arc::as_ptr) != self.followed.as_ref().map(Arc::as_ptr) {
            self.change_sketch(sketch);
        }
    }

    fn open_speakers(&self) -> Speakers {
        let shared = self.shared.clone();
        let new_source = move || {
            let mut mixer = Mixer::new(shared.clone());
            move |output: &mut [Stereo], rate: u32, heard_at: Instant| {
                mixer.fill(output, rate, heard_at)
            }
        };
        let inbox = self.inbox.clone();
        Speakers::open(new_source, move |reason| {
            let hint = "V twice tries again, and `--mute` leaves the speakers alone";
            inbox.warn(Diagnostic::warning(Code::Device, reason).hint(hint));
        })
    }

    fn change_sketch(&mut self, sketch: Option<&Arc<Sketch>>) {
        let old_and_new = self.followed.as_ref().zip(sketch);
        let is_same_shader = old_and_new.is_some_and(|(old, new)| old.path() == new.path());
        self.followed = sketch.cloned();
        let tracks = sketch.map_or(Vec::new(), |sketch| sketch.tracks());
        self.shared.edit(|state| state.mix.set_tracks(tracks));
        let sound = match sketch.and_then(|sketch| sketch.sound.clone()) {
            // As with the picture, a broken save leaves the last good sound.
            Some(Err(_)) if is_same_shader => return,
            outcome => outcome.and_then(Result::ok),
        };
        let key = sound.as_deref().map(key_of);
        if std::mem::replace(&mut self.sound_key, key) == key {
            return;
        }
        self.voices_started += 1;
        self.shared.edit(|state| {
            state.wanted_voice = self.voices_started;
            if sound.is_none() || !is_same_shader {
                state.playing_voice = 0;
                state.mix.chunks.clear();
            }
        });
        if let Some(sound) = sound {
            self.voices.submit(Voice {
                number: self.voices_started,
                sound,
                api: self.api,
                shared: self.shared.clone(),
                inbox: self.inbox.clone(),
            });
        }
    }
}

fn key_of(sound: &Sketch) -> u64 {
    let images = sound.channels().filter_map(|channel| match &channel.input {
        Input::Image(image) if image.size.area() > 1 => {
            Some((Arc::as_ptr(image), channel.sampling))
        }
        _ => None,
    });
    let files = sound.streams().filter_map(|stream| match stream {
        Stream::Sound(SoundSource::Track(track), _) => Some(Arc::as_ptr(track).addr()),
        Stream::Video {
            source: VideoSource::File(video),
            ..
        } => Some(Arc::as_ptr(video).addr()),
        _ => None,
    });
    BuildHasherDefault::<DefaultHasher>::new().hash_one((
        &sound.passes[0].fragment,
        images.collect::<Vec<_>>(),
        files.collect::<Vec<_>>(),
    ))
}
