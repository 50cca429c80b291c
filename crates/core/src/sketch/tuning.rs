//! Applies the presets, values and sweeps that a user asks for to a sketch's parameters.

use std::collections::BTreeMap;
use std::str::FromStr;
use std::sync::Arc;

use firebox_glsl::diagnostic::{Code, Diagnostic, Failure, unknown_name};

use super::{Control, Notation, Parameter, Sketch, Value, Values};

/// An `Assignment` is a `NAME=VALUE` from the command line.
#[derive(Clone, Debug, PartialEq)]
pub struct Assignment {
    pub name: String,
    pub value: String,
}

/// An `AssignmentSyntax` is the error for text that is not an assignment.
#[derive(Debug, thiserror::Error)]
#[error("expected a name, `=` and a value")]
pub struct AssignmentSyntax;

impl FromStr for Assignment {
    type Err = AssignmentSyntax;

    fn from_str(text: &str) -> Result<Self, AssignmentSyntax> {
        let halves = text.split_once('=');
        let named = halves.filter(|(name, _)| !name.trim().is_empty());
        let (name, value) = named.ok_or(AssignmentSyntax)?;
        Ok(Self {
            name: name.trim().into(),
            value: value.into(),
        })
    }
}

/// A `Sweep` is a `NAME=A,B,C`, which gives each value a pane.
#[derive(Clone, Debug)]
pub struct Sweep(pub Assignment);

impl Sweep {
    /// Gives one assignment for each pane. Without the parameter, each value is taken to be one number.
    pub fn steps(&self, parameter: Option<&Parameter>) -> Vec<Assignment> {
        let Assignment { name, value } = &self.0;
        let parts: Vec<&str> = value.split(',').map(str::trim).collect();
        let count = parameter.map_or(1, |parameter| parameter.shape.count());
        let are_vectors =
            !value.starts_with('#') && parts.len() > count && parts.len().is_multiple_of(count);
        let values: Vec<String> = match parameter.map(|parameter| &parameter.control) {
            Some(Control::Choice(choices)) if value == "*" => {
                choices.iter().map(|(label, _)| label.clone()).collect()
            }
            _ if value.contains(';') => value.split(';').map(str::to_owned).collect(),
            _ if are_vectors => parts.chunks(count).map(|each| each.join(",")).collect(),
            _ => parts.into_iter().map(str::to_owned).collect(),
        };
        let assignment = |value| Assignment {
            name: name.clone(),
            value,
        };
        values.into_iter().map(assignment).collect()
    }
}

/// `Settings` are what one pane starts with, before its sketch is known.
#[derive(Clone, Debug, Default)]
pub struct Settings {
    pub preset: Option<String>,
    /// They are applied in order, after the preset.
    pub assignments: Vec<Assignment>,
}

impl Settings {
    /// Gives the values for `sketch`. Names that it lacks are passed over: they may be another pane's.
    pub fn values(&self, sketch: &Sketch) -> Result<Values, Failure> {
        let mut presets = sketch.presets.iter();
        let preset = presets.find(|each| Some(&each.name) == self.preset.as_ref());
        let mut values = preset.map_or_else(Values::new, |preset| preset.values.clone());
        for Assignment { name, value } in &self.assignments {
            if let Some(parameter) = sketch.parameter(name) {
                let fault = |error| {
                    Diagnostic::error(Code::BadValue, format!("cannot set `{name}`: {error}"))
                        .in_file(sketch.path())
                };
                values.insert(name.clone(), parameter.parse(value).map_err(fault)?);
            }
        }
        Ok(values)
    }

    /// Fails on a name that none of `sketches` has.
    pub fn check_names(&self, sketches: &[&Sketch]) -> Result<(), Failure> {
        let check = |kind: &str, name: &str, known: &[&str]| {
            if known.contains(&name) {
                return Ok(());
            }
            Err(Failure::from(unknown_name(kind, name, known)))
        };
        let parameters = sketches.iter().flat_map(|sketch| &sketch.parameters);
        let known: Vec<&str> = parameters.map(|each| each.name.as_str()).collect();
        for assignment in &self.assignments {
            check("parameter", &assignment.name, &known)?;
        }
        let presets = sketches.iter().flat_map(|sketch| &sketch.presets);
        let known: Vec<&str> = presets.map(|each| each.name.as_str()).collect();
        let preset = self.preset.as_ref();
        preset.map_or(Ok(()), |name| check("preset", name, &known))
    }
}

/// `SavedValues` keeps tuned values across reloads, each with the default that it was tuned against.
///
/// A value is dropped only when the file gives another default. One whose uniform is missing for a
/// save, or whose comment is half typed, waits here.
#[derive(Clone, Default)]
pub struct SavedValues(BTreeMap<String, (Option<Value>, Value)>);

impl SavedValues {
    /// Gives the values that `new` runs with, after `old` ran with `values`.
    pub fn carry(&mut self, old: &Sketch, values: &Values, new: &Sketch) -> Values {
        let default =
            |parameter: &Parameter| parameter.has_default.then(|| parameter.default.clone());
        for parameter in &old.parameters {
            let name = &parameter.name;
            let earlier = self.0.remove(name).and_then(|(against, _)| against);
            if let Some(value) = values.get(name) {
                let against = default(parameter).or(earlier);
                self.0.insert(name.clone(), (against, value.clone()));
            }
        }
        let stands = |parameter: &Parameter, (against, value): &(Option<Value>, Value)| {
            parameter.default.len() == value.len()
                && (!parameter.has_default || default(parameter) == *against)
        };
        self.0
            .retain(|name, entry| new.parameter(name).is_none_or(|each| stands(each, entry)));
        self.0
            .iter()
            .filter(|(name, _)| new.parameter(name).is_some())
            .map(|(name, (_, value))| (name.clone(), value.clone()))
            .collect()
    }
}

impl Sketch {
    /// Lists everything worth telling the user who runs this sketch with `values`.
    pub fn notes_with(&self, values: &Values) -> Vec<Diagnostic> {
        const MOST_UNSET: usize = 16;
        let is_unset = |each: &&Parameter| !each.has_default && !values.contains_key(&each.name);
        let unset = self.parameters.iter().filter(is_unset);
        let notes = unset.take(MOST_UNSET).map(|parameter| {
            let name = &parameter.name;
            let start = parameter.format(&parameter.default[..1], "");
            let form = match parameter.default_site.map(|site| site.notation) {
                None | Some(Notation::Comment) => "// = VALUE",
                Some(_) => "= VALUE",
            };
            let message = format!("the uniform `{name}` has no value, so it starts at {start}");
            let hint = format!("pass `--set {name}=VALUE`, or write `{form}` in its declaration");
            let note = Diagnostic::note(Code::NoValue, message).hint(hint);
            note.at(self.sources.place(parameter.span))
        });
        self.notes.iter().cloned().chain(notes).collect()
    }
}

/// A `TunedSketch` is what one pane shows: a sketch with values for its parameters.
pub struct TunedSketch {
    pub label: String,
    pub sketch: Arc<Sketch>,
    pub values: Values,
}
