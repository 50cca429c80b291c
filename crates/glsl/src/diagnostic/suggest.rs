//! Suggestions for a misspelt name.

use super::{Code, Diagnostic, Place};

/// Gives the candidate that `name` is most likely a misspelling of.
pub fn closest<'a>(name: &str, candidates: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    const LONGEST_NAME: usize = 128;
    if name.len() > LONGEST_NAME {
        return None;
    }
    let allowed = (name.len() + 1) / 3;
    let lowered = name.to_lowercase();
    let distance = |candidate: &str| strsim::osa_distance(&lowered, &candidate.to_lowercase());
    candidates
        .into_iter()
        .filter(|candidate| *candidate != name && candidate.len().abs_diff(name.len()) <= allowed)
        .map(|candidate| (distance(candidate), candidate))
        .filter(|(distance, _)| *distance <= allowed)
        .min()
        .map(|(_, candidate)| candidate)
}

/// Makes an error for a `name` that is no `kind` of thing, suggesting or listing the real ones.
pub fn unknown_name(kind: &str, name: &str, known: &[&str]) -> Diagnostic {
    unknown_name_at(None, kind, name, known)
}

/// Makes the error of `unknown_name` for a name that is written at `place`, with a fix if one is likely.
pub fn unknown_name_at(place: Option<Place>, kind: &str, name: &str, known: &[&str]) -> Diagnostic {
    let mut names = known.to_vec();
    names.sort_unstable();
    names.dedup();
    let kinds = format!("{kind}{}", if kind.ends_with('s') { "es" } else { "s" });
    let error =
        Diagnostic::error(Code::NoSuchName, format!("no {kind} is named `{name}`")).at(place);
    match closest(name, names.iter().copied()) {
        Some(likely) => error.suggest(name, likely),
        None if names.is_empty() => error.hint(format!("there are no {kinds} here")),
        None => error.hint(format!("the {kinds} are: {}", names.join(", "))),
    }
}
