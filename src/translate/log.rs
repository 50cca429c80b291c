//! Reads a compiler's log, and leads each line of it back to the user's own text.

use super::{Listing, Origin, hints};
use crate::diagnostic::{Diagnostic, Failure, Severity};

/// Later errors are mostly echoes of the first.
const MOST_DIAGNOSTICS: usize = 8;

pub fn failure(log: &str, listing: &Listing, origin: Origin<'_>) -> Failure {
    let errors = diagnostics(log, Severity::Error, listing, origin);
    if errors.is_empty() {
        let said = log.lines().next().unwrap_or("the compiler gave no reason");
        return Diagnostic::error(said).at(Some(origin.sources.whole(origin.file))).into();
    }
    Failure(errors)
}

pub fn warnings(log: &str, listing: &Listing, origin: Origin<'_>) -> Vec<Diagnostic> {
    diagnostics(log, Severity::Warning, listing, origin)
}

fn diagnostics(log: &str, wanted: Severity, listing: &Listing, origin: Origin<'_>) -> Vec<Diagnostic> {
    let mut found: Vec<Diagnostic> = Vec::new();
    for Entry { line, message, .. } in log.lines().filter_map(entry).filter(|entry| entry.severity == wanted) {
        let place = origin.sources.place(listing.origin(line)).unwrap_or_else(|| origin.sources.whole(origin.file));
        let mut diagnostic = Diagnostic { severity: wanted, message: tidy(message), place: Some(place), hint: None };
        let row = |diagnostic: &Diagnostic| {
            diagnostic.place.as_ref().map(|place| (place.file.clone(), diagnostic.position().map(|at| at.line)))
        };
        if found.iter().all(|earlier| row(earlier) != row(&diagnostic)) {
            diagnostic.hint = hints::hint(message, &listing.lines_back_from(line), origin.sources);
            found.push(diagnostic);
        }
        if found.len() == MOST_DIAGNOSTICS {
            break;
        }
    }
    found
}

#[derive(Debug, PartialEq)]
struct Entry<'a> {
    severity: Severity,
    /// 0 when the compiler names none.
    line: usize,
    message: &'a str,
}

/// Reads one line as ANGLE, Mesa or NVIDIA's driver words it.
fn entry(text: &str) -> Option<Entry<'_>> {
    let severity =
        |word: &str| if word.to_lowercase().contains("warning") { Severity::Warning } else { Severity::Error };
    let line = |place: &str| place.split([':', '(', ')']).nth(1)?.parse().ok();
    let (first, rest) = text.split_once(": ")?;
    let (second, after_second) = rest.split_once(": ").unwrap_or(("", rest));
    Some(match (line(first), line(second)) {
        (Some(line), _) => Entry { severity: severity(second), line, message: after_second },
        (None, Some(line)) => Entry { severity: severity(first), line, message: after_second },
        (None, None) => {
            Entry { severity: severity(first), line: 0, message: rest.strip_prefix("-1:-1: ").unwrap_or(rest) }
        }
    })
}

/// `'haet' : undeclared identifier` becomes `` `haet`: undeclared identifier ``.
fn tidy(message: &str) -> String {
    match message.strip_prefix('\'').and_then(|rest| rest.split_once("' : ")) {
        // This is the parser's own stack.
        Some((_, "memory exhausted")) => "this is nested past the compiler's limit".to_owned(),
        None if message.starts_with("Expression too complex") => {
            "an expression is nested past the compiler's limit".to_owned()
        }
        Some(("", said)) => said.trim().to_owned(),
        Some((token, said)) => format!("`{token}`: {}", said.trim()),
        None => message.trim().to_owned(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_compilers_wording_is_read() {
        for (text, severity, line, message) in [
            ("ERROR: 0:12: 'a' : undeclared identifier", Severity::Error, 12, "'a' : undeclared identifier"),
            ("WARNING: 0:3: '/' : by zero", Severity::Warning, 3, "'/' : by zero"),
            ("0:7(5): error: `a' undeclared", Severity::Error, 7, "`a' undeclared"),
            ("0(9) : warning C7011: implicit cast", Severity::Warning, 9, "implicit cast"),
            ("ERROR: Missing main()", Severity::Error, 0, "Missing main()"),
        ] {
            assert_eq!(entry(text), Some(Entry { severity, line, message }));
        }
    }
}
