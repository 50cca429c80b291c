//! Warns of what an ISF header says to no effect.

use firebox_glsl::diagnostic::{Code, Diagnostic, closest};
use firebox_glsl::{Sources, Span};

use crate::hosts::common::json::{self, Json, Value};

const HEADER_KEYS: [&str; 4] = ["INPUTS", "PASSES", "IMPORTED", "PERSISTENT_BUFFERS"];
const INPUT_KEYS: [&str; 8] = [
    "NAME", "TYPE", "LABEL", "DEFAULT", "MIN", "MAX", "VALUES", "LABELS",
];
const PASS_KEYS: [&str; 5] = ["TARGET", "PERSISTENT", "FLOAT", "WIDTH", "HEIGHT"];

/// Lists the misspelt keys of a header, and the values that should be numbers and are not.
pub(super) fn of_header(root: Json<'_>, sources: &Sources) -> Vec<Diagnostic> {
    let objects = |key: &str| root.list(key).iter().filter_map(|value| root.child(value));
    let mut found = misspelt_keys(root, &HEADER_KEYS);
    for input in objects("INPUTS") {
        found.extend(misspelt_keys(input, &INPUT_KEYS));
        if !is_input(input) {
            let message = "this ISF input is ignored, because it needs a `NAME` and a `TYPE`";
            let warning = Diagnostic::warning(Code::BadValue, message);
            found.push((input.span_of(input.object), warning));
        } else if input.string("TYPE") != Some("image") {
            let keys = ["DEFAULT", "MIN", "MAX"];
            found.extend(keys.iter().filter_map(|key| no_number(input, key)));
        }
    }
    for pass in objects("PASSES") {
        found.extend(misspelt_keys(pass, &PASS_KEYS));
        let keys = ["PERSISTENT", "FLOAT"];
        found.extend(keys.iter().filter_map(|key| no_number(pass, key)));
    }
    let place = |(span, warning): (Span, Diagnostic)| warning.at(sources.place(Some(span)));
    found.into_iter().map(place).collect()
}

/// Tells whether an entry of `INPUTS` counts. ISF's hosts pass over the others.
pub(super) fn is_input(entry: Json<'_>) -> bool {
    entry.string("NAME").is_some() && entry.string("TYPE").is_some()
}

/// Hosts add keys of their own, so only one that is close to a known key is remarked on.
fn misspelt_keys(object: Json<'_>, known: &[&str]) -> Vec<(Span, Diagnostic)> {
    let is_known = |key: &str| known.iter().any(|each| each.eq_ignore_ascii_case(key));
    let unknown = object.members().filter(|(key, _)| !is_known(key));
    unknown
        .filter_map(|(key, value)| {
            let likely = closest(key, known.iter().copied())?;
            let message = format!("ISF has no key `{key}`, so it is ignored");
            let warning = Diagnostic::warning(Code::Ignored, message);
            let warning = warning.hint(format!("did you mean `{likely}`?"));
            Some((object.span_of(value), warning))
        })
        .collect()
}

fn no_number(object: Json<'_>, key: &str) -> Option<(Span, Diagnostic)> {
    let value = object.get(key)?;
    let is_number = |value: &Value<'_>| json::number(value).is_some();
    if is_number(value) || (value.as_array().is_some() && object.list(key).iter().all(is_number)) {
        return None;
    }
    let message = format!("this `{key}` is not a number, so it is ignored");
    let warning = Diagnostic::warning(Code::BadValue, message);
    let hint = match object.string(key).and_then(|text| labelled(object, text)) {
        Some((label, number)) => format!("did you mean {number}, the value of `{label}`?"),
        None => "write a number, a list of numbers, `true` or `false`".into(),
    };
    Some((object.span_of(value), warning.hint(hint)))
}

/// Finds the choice of a menu that `text` names, or nearly names.
fn labelled<'a>(input: Json<'a>, text: &str) -> Option<(&'a str, f64)> {
    let mut choices = input.list("LABELS").iter().zip(input.list("VALUES"));
    choices.find_map(|(label, value)| {
        let label: &str = &label.as_string_lit()?.value;
        let is_meant = label == text || closest(text, [label]).is_some();
        is_meant.then_some((label, json::number(value)?))
    })
}
