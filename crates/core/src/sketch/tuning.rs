//! Applies the presets, values and sweeps that a user asks for to a sketch's parameters.

use std::collections::BTreeMap;
use std::str::FromStr;
use std::sync::Arc;

use firebox_glsl::diagnostic::{Code, Diagnostic, Failure, unknown_name};

use super::{Control, Notation, Parameter, Sketch, Value, Values};

/// `NAME=VALUE`
#[derive(Clone, Debug, PartialEq)]
pub struct Assignment {
    pub name: String,
    pub value: String,
}

#[derive(Debug, thiserror::Error)]
#[error("expected a name, `=` and a value")]
pub struct AssignmentSyntax;

impl FromStr for Assignment {
    type Err = AssignmentSyntax;

    fn from_str(text: &str) -> Result<Self, AssignmentSyntax> {
        let (name, value) = text
            .split_once('=')
            .filter(|(name, _)| !name.trim().is_empty())
            .ok_or(AssignmentSyntax)?;
        Ok(Self {
            name: name.trim().into(),
            value: value.into(),
        })
    }
}

/// `NAME=A,B,C`: one pane for each value.
#[derive(Clone, Debug)]
pub struct Sweep(pub Assignment);

impl Sweep {
    /// One assignment for each pane. Without the parameter, each value is taken to be one number.
    pub fn steps(&self, parameter: Option<&Parameter>) -> Vec<Assignment> {
        let Assignment { name, value } = &self.0;
        let parts: Vec<&str> = value.split(',').map(str::trim).collect();
        let values: Vec<String> = match parameter {
            Some(Parameter {
                control: Control::Choice(choices),
                ..
            }) if value == "*" => choices.iter().map(|(label, _)| label.clone()).collect(),
            _ if value.contains(';') => value.split(';').map(str::to_owned).collect(),
            Some(parameter)
                if !value.starts_with('#')
                    && parts.len() > parameter.shape.count()
                    && parts.len().is_multiple_of(parameter.shape.count()) =>
            {
                parts
                    .chunks(parameter.shape.count())
                    .map(|numbers| numbers.join(","))
                    .collect()
            }
            _ => parts.into_iter().map(str::to_owned).collect(),
        };
        values
            .into_iter()
            .map(|value| Assignment {
                name: name.clone(),
                value,
            })
            .collect()
    }
}

/// What one pane starts with, before its sketch is known.
#[derive(Clone, Debug, Default)]
pub struct Settings {
    pub preset: Option<String>,
    /// Applied in order, after the preset.
    pub assignments: Vec<Assignment>,
}

impl Settings {
    /// The values for `sketch`. Names that it lacks are passed over: they may be another pane's.
    pub fn values(&self, sketch: &Sketch) -> Result<Values, Failure> {
        let preset = sketch
            .presets
            .iter()
            .find(|preset| Some(&preset.name) == self.preset.as_ref());
        let mut values = preset
            .map(|preset| preset.values.clone())
            .unwrap_or_default();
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
        let parameters: Vec<&str> = sketches
            .iter()
            .flat_map(|sketch| &sketch.parameters)
            .map(|parameter| parameter.name.as_str())
            .collect();
        let presets: Vec<&str> = sketches
            .iter()
            .flat_map(|sketch| &sketch.presets)
            .map(|preset| preset.name.as_str())
            .collect();
        let asked = self
            .assignments
            .iter()
            .map(|assignment| ("parameter", &assignment.name, &parameters));
        let mut asked = asked.chain(self.preset.iter().map(|name| ("preset", name, &presets)));
        match asked.find(|(_, name, known)| !known.contains(&name.as_str())) {
            Some((kind, name, known)) => Err(unknown_name(kind, name, known).into()),
            None => Ok(()),
        }
    }
}

/// Tuned values across reloads, each with the default that it was tuned against.
///
/// A value is dropped only when the file gives another default. One whose uniform is missing for a
/// save, or whose comment is half typed, waits here.
#[derive(Clone, Default)]
pub struct SavedValues(BTreeMap<String, (Option<Value>, Value)>);

impl SavedValues {
    /// The values that `new` runs with, after `old` ran with `values`.
    pub fn carry(&mut self, old: &Sketch, values: &Values, new: &Sketch) -> Values {
        let default =
            |parameter: &Parameter| parameter.has_default.then(|| parameter.default.clone());
        for parameter in &old.parameters {
            let earlier = self
                .0
                .remove(&parameter.name)
                .and_then(|(against, _)| against);
            self.0.extend(values.get(&parameter.name).map(|value| {
                (
                    parameter.name.clone(),
                    (default(parameter).or(earlier), value.clone()),
                )
            }));
        }
        let stands = |parameter: &Parameter, (against, value): &(Option<Value>, Value)| {
            parameter.default.len() == value.len()
                && (!parameter.has_default || default(parameter) == *against)
        };
        self.0.retain(|name, entry| {
            new.parameter(name)
                .is_none_or(|parameter| stands(parameter, entry))
        });
        self.0
            .iter()
            .filter(|(name, _)| new.parameter(name).is_some())
            .map(|(name, (_, value))| (name.clone(), value.clone()))
            .collect()
    }
}

impl Sketch {
    /// Everything worth telling the user who runs this sketch with `values`.
    pub fn notes_with(&self, values: &Values) -> Vec<Diagnostic> {
        const MOST_UNSET: usize = 16;
        let unset = self
            .parameters
            .iter()
            .filter(|parameter| !parameter.has_default && !values.contains_key(&parameter.name));
        let notes = unset.take(MOST_UNSET).map(|parameter| {
            let name = &parameter.name;
            let start = parameter.format(&parameter.default[..1], "");
            let is_in_code = parameter
                .default_site
                .is_some_and(|default_site| default_site.notation != Notation::Comment);
            let form = if is_in_code { "= VALUE" } else { "// = VALUE" };
            Diagnostic::note(
                Code::NoValue,
                format!("the uniform `{name}` has no value, so it starts at {start}"),
            )
            .at(self.sources.place(parameter.span))
            .hint(format!(
                "pass `--set {name}=VALUE`, or write `{form}` in its declaration"
            ))
        });
        self.notes.iter().cloned().chain(notes).collect()
    }
}

/// One pane: a sketch with values for its parameters.
pub struct TunedSketch {
    pub label: String,
    pub sketch: Arc<Sketch>,
    pub values: Values,
}
