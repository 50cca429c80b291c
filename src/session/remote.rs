//! Makes commands of what OSC and MIDI send. They reach parameters, presets and the clock, and never a file.

use std::collections::{BTreeMap, BTreeSet};
use std::net::SocketAddr;

use firebox_core::sketch::{Control, Parameter, Sketch, Value, Values};
use firebox_glsl::Scalar;
use firebox_glsl::diagnostic::{Code, Diagnostic};
use firebox_render::player::Clock;

use super::command::{Command, SPEEDS};
use crate::control::{Inbox, OscInput, matches_pattern, midi, osc};

/// Before an address, this means firebox's own command even if a parameter has the name.
const OWN_PREFIX: &str = "firebox";

/// `Controllers` names what the user has asked firebox to listen to.
#[derive(Clone, Default)]
pub struct Controllers {
    pub osc: Option<SocketAddr>,
    /// This is a part of a device's name. Every name has the empty one.
    pub midi: Option<String>,
}

/// A `Remote` remembers what MIDI knobs have learned, and which OSC messages were warned of.
#[derive(Default)]
pub struct Remote {
    pub has_midi: bool,
    /// This is the parameter that the next knob to move will turn.
    pub learning: Option<String>,
    /// These are the learned controllers, by the parameter's name. These win over what the files say.
    learned: BTreeMap<String, u8>,
    /// These are the names of OSC messages. `None` stands for all that mean nothing.
    warned_of: BTreeSet<Option<String>>,
}

/// `Sketches` lists the sketch of each pane that has one, with the pane's index.
pub type Sketches<'a> = [(usize, &'a Sketch)];

impl Remote {
    /// Starts listening to `controllers`, and also gives what to tell the user.
    pub fn start(
        controllers: Controllers,
        inbox: &Inbox,
    ) -> (Self, Option<Result<String, Diagnostic>>) {
        let remote = Self {
            has_midi: controllers.midi.is_some(),
            ..Self::default()
        };
        if let Some(device) = controllers.midi {
            midi::listen(device, inbox.clone());
        }
        let listen = |address| {
            let bound = osc::listen(address, inbox.clone())?;
            Ok(format!("listening for OSC on {bound}"))
        };
        (remote, controllers.osc.map(listen))
    }

    /// Gives any warning for a message that did nothing. Controllers send many such, so each known name is
    /// warned of once, and all unknown names once between them.
    pub fn warn_of_unused(
        &mut self,
        address: &[String],
        sketches: &Sketches<'_>,
    ) -> Option<Diagnostic> {
        let name = address.last().map_or("", String::as_str);
        let wanted = match (parameter_at(address, sketches), name) {
            (Some(parameter), _) => Some(match parameter.shape.count() {
                1 => "a number, or a text as `--set` takes it".to_owned(),
                count => format!("{count} numbers, or a text as `--set` takes it"),
            }),
            (None, "pause" | "play" | "restart") => return None,
            (None, "time" | "speed") => Some("one number".into()),
            (None, "preset") => {
                Some("the name or the number of a preset that the shader has".into())
            }
            (None, _) => None,
        };
        let known_name = wanted.is_some().then(|| name.to_owned());
        if !self.warned_of.insert(known_name) {
            return None;
        }
        let fault = wanted.map_or("names no parameter or command".into(), |wanted| {
            format!("needs {wanted}")
        });
        let message = format!("the OSC message `/{}` {fault}", address.join("/"));
        let warning = Diagnostic::warning(Code::BadValue, message);
        Some(warning.hint("any more like it are ignored in silence"))
    }

    /// Gives the number of the MIDI controller that turns `parameter`.
    pub fn controller_of(&self, parameter: &Parameter) -> Option<u8> {
        let is_given_away = |own: &u8| self.learned.values().any(|learned| learned == own);
        let learned = self.learned.get(&parameter.name).copied();
        learned.or(parameter.midi.filter(|own| !is_given_away(own)))
    }

    /// Gives the commands for a knob that has moved, after binding it to any parameter that is learning.
    pub fn midi_commands(
        &mut self,
        controller: u8,
        value: u8,
        sketches: &Sketches<'_>,
    ) -> Vec<Command> {
        if let Some(name) = self.learning.take() {
            self.learned.retain(|_, other| *other != controller);
            self.learned.insert(name, controller);
        }
        set_each(sketches, |parameter| {
            let is_turned = self.controller_of(parameter) == Some(controller);
            (is_turned && parameter.shape.count() == 1).then(|| vec![knob_value(parameter, value)])
        })
    }
}

/// Gives the commands for an OSC message. The last part of `address` is the name, so that a controller's page
/// may come before it.
pub fn osc_commands(osc: &OscInput, sketches: &Sketches<'_>, clock: &Clock) -> Vec<Command> {
    let numbers = &osc.numbers[..];
    let text = osc.text.as_deref();
    let are_finite = numbers.iter().all(|&number| (number as f32).is_finite());
    let Some(name) = osc.address.last().filter(|_| are_finite) else {
        return Vec::new();
    };
    if parameter_at(&osc.address, sketches).is_some() {
        return set_each(sketches, |parameter| {
            sent_value(parameter, numbers, text).filter(|_| is_named(parameter, name))
        });
    }
    // A button sends 1 when it is pressed, and 0 when it is released.
    let is_on = numbers.first() != Some(&0.0);
    match (name.as_str(), numbers) {
        ("preset", _) => sketches
            .iter()
            .filter_map(|&(pane, sketch)| {
                let values = preset(sketch, numbers, text)?;
                Some(Command::SetValues { pane, values })
            })
            .collect(),
        ("time", &[time]) => vec![Command::Seek(time.clamp(-1e9, 1e9))],
        ("speed", &[speed]) => vec![Command::SetSpeed(
            speed.clamp(SPEEDS[0], SPEEDS[SPEEDS.len() - 1]),
        )],
        ("pause", _) if is_on != clock.is_paused() => vec![Command::TogglePause],
        ("play", _) if is_on == clock.is_paused() => vec![Command::TogglePause],
        ("restart", _) if is_on => vec![Command::Restart],
        _ => Vec::new(),
    }
}

/// Gives the first parameter that an OSC address names.
fn parameter_at<'a>(address: &[String], sketches: &Sketches<'a>) -> Option<&'a Parameter> {
    let name = address.last().filter(|_| address[0] != OWN_PREFIX)?;
    sketches
        .iter()
        .flat_map(|&(_, sketch)| &sketch.parameters)
        .find(|parameter| is_named(parameter, name))
}

/// A pattern reaches only parameters, so that `/*` does not also move the clock.
fn is_named(parameter: &Parameter, name: &str) -> bool {
    // The name of an array's element has brackets of its own.
    parameter.name == name || matches_pattern(name, &parameter.name)
}

/// Finds a preset's values by its name, or by its number, of which 0 is the defaults.
fn preset(sketch: &Sketch, numbers: &[f64], text: Option<&str>) -> Option<Values> {
    let chosen = match (text, numbers) {
        (Some("default"), _) | (None, [0.0]) => return Some(Values::new()),
        (Some(name), _) => sketch.presets.iter().find(|preset| preset.name == name),
        (None, &[number]) if number >= 1.0 => sketch.presets.get(number as usize - 1),
        (None, _) => None,
    };
    Some(chosen?.values.clone())
}

fn set_each(
    sketches: &Sketches<'_>,
    value_for: impl Fn(&Parameter) -> Option<Value>,
) -> Vec<Command> {
    let mut commands = Vec::new();
    for &(pane, sketch) in sketches {
        for parameter in &sketch.parameters {
            if let Some(value) = value_for(parameter) {
                let name = parameter.name.clone();
                commands.push(Command::SetParameter { pane, name, value });
            }
        }
    }
    commands
}

/// Numbers are taken unscaled, and a text as `--set` takes it.
fn sent_value(parameter: &Parameter, numbers: &[f64], text: Option<&str>) -> Option<Value> {
    let value = match (numbers, text) {
        (_, Some(text)) => parameter.parse(text).ok()?,
        ([], None) if parameter.control == Control::Trigger => vec![1.0],
        (&[only], None) => parameter.shape.filled(only),
        (&[red, green, blue], None)
            if parameter.control == Control::Colour && parameter.shape.rows == 4 =>
        {
            vec![red, green, blue, 1.0]
        }
        // OSC's colours always have an alpha.
        (&[red, green, blue, _], None) if parameter.shape.count() == 3 => vec![red, green, blue],
        _ => Some(numbers.to_vec()).filter(|numbers| numbers.len() == parameter.shape.count())?,
    };
    let cast = |number| parameter.shape.scalar.cast(number);
    Some(value.into_iter().map(cast).collect())
}

/// A knob covers the slider's range, or the choices in turn.
fn knob_value(parameter: &Parameter, value: u8) -> f64 {
    let share = f64::from(value) / 127.0;
    let range = parameter.slider_range();
    let number = share * (range.end() - range.start());
    match (&parameter.control, parameter.shape.scalar, parameter.step) {
        (Control::Choice(choices), ..) => choices
            .get(usize::from(value) * choices.len() / 128)
            .map_or(0.0, |(_, number)| *number),
        (_, Scalar::Bool, _) => share.round(),
        (_, _, Some(step)) => range.start() + (number / step).round() * step,
        (_, Scalar::Int | Scalar::Uint, None) => (range.start() + number).round(),
        _ => range.start() + number,
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::control::Message;

    /// Gives the values that the bytes of one MIDI message give to parameters.
    fn turn(remote: &mut Remote, bytes: &[u8]) -> Vec<(String, f64)> {
        let text = "uniform float heat; // = 1 in 2..6 midi 21 How hot
            uniform int look; // = a of a|b|c
            void main() { gl_FragColor = vec4(heat, look, 0, 1); }";
        let sketch = crate::request::sketch_of(text);
        let Some(Message::Midi { controller, value }) = midi::message(bytes) else {
            return Vec::new();
        };
        let set = |command| match command {
            Command::SetParameter { name, value, .. } => (name, value[0]),
            other => panic!("{other:?}"),
        };
        let commands = remote.midi_commands(controller, value, &[(0, &sketch)]);
        commands.into_iter().map(set).collect()
    }

    #[test]
    fn a_knob_turns_the_parameter_that_names_it_or_has_learned_it() {
        let remote = &mut Remote::default();
        assert_eq!(turn(remote, &[0xB3, 21, 127]), [("heat".into(), 6.0)]);
        assert_eq!(turn(remote, &[0xB0, 21, 0]), [("heat".into(), 2.0)]);
        for other in [
            &[0xB0, 22, 5][..],
            &[0x90, 21, 5],
            &[0xB0, 21],
            &[0xB0, 21, 200],
            &[],
        ] {
            assert_eq!(turn(remote, other), []);
        }
        remote.learning = Some("look".into());
        assert_eq!(turn(remote, &[0xB0, 21, 64]), [("look".into(), 1.0)]);
        assert_eq!(turn(remote, &[0xB0, 21, 127]), [("look".into(), 2.0)]);
    }
}
