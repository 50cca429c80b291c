//! The session's side of the sound: what is to be heard, and how loud.

use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};
use std::sync::Arc;
use std::thread;
use std::time::Instant;

use parking_lot::Mutex;

use super::mixer::{Mixer, Playhead};
use super::voice::Voice;
use crate::base::diagnostic::Diagnostic;
use crate::base::limits;
use crate::control::Inbox;
use crate::media::sound::Speakers;
use crate::player::Clock;
use crate::sketch::{Input, Sketch, SoundSource, Stream, Values, VideoSource};
use crate::translate::Api;

pub struct Speaker {
    /// From 0 to 1, as the slider has it.
    pub volume: f32,
    is_muted: bool,
    api: Option<Api>,
    inbox: Inbox,
    mixer: Arc<Mutex<Mixer>>,
    /// Opened when there is first something to hear.
    speakers: Option<Speakers>,
    followed: Option<Arc<Sketch>>,
    /// A hash of the code and the textures of the Sound pass that is wanted.
    sound_key: Option<u64>,
    voices_started: u64,
}

impl Speaker {
    /// Faults go to `inbox`, as warnings.
    pub fn new(is_muted: bool, api: Option<Api>, inbox: Inbox) -> Self {
        Self {
            volume: 1.0,
            is_muted,
            api,
            inbox,
            mixer: Arc::new(Mutex::new(Mixer::new())),
            speakers: None,
            followed: None,
            sound_key: None,
            voices_started: 0,
        }
    }

    pub fn is_muted(&self) -> bool {
        self.is_muted
    }

    /// Unmuting also tries again a device that had gone away.
    pub fn toggle_mute(&mut self) {
        self.is_muted = !self.is_muted;
        self.speakers
            .take_if(|speakers| !self.is_muted && speakers.has_ended());
    }

    /// Call this whenever the selected pane or the clock may have changed.
    pub fn follow(&mut self, sketch: Option<&Arc<Sketch>>, values: &Values, clock: &Clock) {
        if self.speakers.is_none() {
            if self.is_muted || !sketch.is_some_and(|sketch| sketch.is_audible()) {
                return;
            }
            let (mixer, inbox) = (self.mixer.clone(), self.inbox.clone());
            let warn = move |reason| {
                inbox.warn(
                    Diagnostic::warning(reason)
                        .hint("V twice tries again, and `--mute` leaves the speakers alone"),
                )
            };
            self.speakers = Some(Speakers::open(
                move |output, rate, heard_at| mixer.lock().fill(output, rate, heard_at),
                warn,
            ));
        }
        let shared = self.mixer.clone();
        let mut mixer = shared.lock();
        let speed = if clock.last_tick().is_some() {
            clock.speed
        } else {
            0.0
        };
        mixer.set_playhead(Playhead {
            time: clock.moment().time,
            at: clock.last_tick().unwrap_or_else(Instant::now),
            speed,
        });
        // Loudness is heard on about this scale.
        mixer.gain = if self.is_muted {
            0.0
        } else {
            self.volume.powi(2)
        };

        // Defaults are included, so that a save that changes only one of those needs no new voice.
        let parameters = sketch
            .iter()
            .filter(|sketch| sketch.sound.is_some())
            .flat_map(|sketch| &sketch.parameters);
        let values: Values = parameters
            .map(|parameter| (parameter.name.clone(), parameter.value(values).clone()))
            .collect();
        if values != mixer.synthesised.values {
            mixer.synthesised.values = values;
            mixer.synthesised.version += 1;
        }
        if sketch.map(Arc::as_ptr) != self.followed.as_ref().map(Arc::as_ptr) {
            self.change_sketch(sketch, &mut mixer);
        }
    }

    fn change_sketch(&mut self, sketch: Option<&Arc<Sketch>>, mixer: &mut Mixer) {
        let is_same_shader = self
            .followed
            .as_ref()
            .zip(sketch)
            .is_some_and(|(old, new)| old.path() == new.path());
        self.followed = sketch.cloned();
        mixer.set_tracks(sketch.map_or(Vec::new(), |sketch| sketch.tracks()));
        let sound = match sketch.and_then(|sketch| sketch.sound.clone()) {
            // As with the picture, a broken save leaves the last good sound.
            Some(Err(_)) if is_same_shader => return,
            outcome => outcome.and_then(Result::ok),
        };
        let key = sound.as_deref().map(key_of);
        if std::mem::replace(&mut self.sound_key, key) == key {
            return;
        }
        let synthesised = &mut mixer.synthesised;
        self.voices_started += 1;
        synthesised.wanted_voice = self.voices_started;
        if sound.is_none() || !is_same_shader {
            synthesised.playing_voice = 0;
            synthesised.chunks.clear();
        }
        let Some(sound) = sound else {
            return;
        };
        let (voice, inbox) = (
            Voice {
                number: synthesised.wanted_voice,
                sound,
                api: self.api,
                mixer: self.mixer.clone(),
            },
            self.inbox.clone(),
        );
        let run = move || {
            let Err(failure) = voice.run() else {
                return;
            };
            failure
                .into_warnings()
                .into_iter()
                .for_each(|warning| inbox.warn(warning));
            let synthesised = &mut voice.mixer.lock().synthesised;
            if synthesised.wanted_voice == voice.number {
                synthesised.wanted_voice = synthesised.playing_voice;
            }
        };
        if let Err(error) = thread::Builder::new()
            .name("voice".into())
            .stack_size(limits::COMPILER_STACK_BYTES)
            .spawn(run)
        {
            self.inbox.warn(Diagnostic::warning(format!(
                "cannot start a thread for the sound: {error}"
            )));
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
