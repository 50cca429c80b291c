//! Reads a compiler's log, and leads each line of it back to the user's own text.

use std::collections::HashSet;

use firebox_core::validate::{Listing, Origin};
use firebox_glsl::diagnostic::{Code, Diagnostic, Failure, Severity};

use super::hints;

/// Later errors are mostly echoes of the first.
const MOST_DIAGNOSTICS: usize = 8;

/// Turns the log of a compiler that refused `listing` into errors.
pub fn failure(log: &str, listing: &Listing, origin: Origin<'_>) -> Failure {
    let errors = diagnostics(log, Severity::Error, listing, origin);
    if errors.is_empty() {
        return about_whole_file(reasons(log), code(log), origin);
    }
    Failure(errors)
}

/// Turns a driver's log into errors with no lines, since those of ANGLE's text would mean nothing to the
/// user.
pub fn refusal(log: &str, origin: Origin<'_>) -> Failure {
    let message = |reason| format!("the driver refused this shader: {reason}");
    let messages = reasons(log).into_iter().map(message).collect();
    about_whole_file(messages, Code::DriverRefuses, origin)
}

fn about_whole_file(messages: Vec<String>, code: Code, origin: Origin<'_>) -> Failure {
    let place = origin.sources.whole(origin.file);
    let error = |message| Diagnostic::error(code, message).at(Some(place.clone()));
    Failure(messages.into_iter().map(error).collect())
}

/// Lists what the log gives as wrong, without places. The list is never empty.
fn reasons(log: &str) -> Vec<String> {
    let errors = entries(log).filter(|entry| entry.severity == Severity::Error);
    let mut reasons: Vec<String> = errors.map(|entry| tidy(entry.message)).collect();
    if reasons.is_empty() {
        // Intel's and AMD's linkers write plain sentences.
        let sentences = lines(log).filter(|line| !is_framing(line) && entry(line).is_none());
        reasons.extend(sentences.map(str::to_owned));
    }
    if reasons.is_empty() {
        let first = lines(log).next().unwrap_or("the compiler gave no reason");
        reasons.push(first.to_owned());
    }
    let mut seen = HashSet::new();
    reasons.retain(|reason| seen.insert(reason.clone()));
    reasons.truncate(MOST_DIAGNOSTICS);
    reasons
}

fn lines(log: &str) -> impl Iterator<Item = &str> {
    log.lines()
        .map(|line| line.trim_matches(|c: char| c.is_whitespace() || c == '\0'))
        .filter(|line| !line.is_empty())
}

fn entries(log: &str) -> impl Iterator<Item = LogLine<'_>> {
    lines(log)
        .filter(|line| !is_framing(line))
        .filter_map(entry)
}

/// Says whether `line` is a heading or a total, which says only that something failed.
fn is_framing(line: &str) -> bool {
    const PHRASES: [&str; 7] = [
        "with the following errors",
        "shader(s) failed to link",
        "shader(s) linked",
        "link error: INVALID_OPERATION",
        "compilation errors.",
        "compilation terminated",
        "successfully compiled to run on hardware",
    ];
    // NVIDIA's linker underlines the name of each stage.
    let is_stage = matches!(line, "Vertex info" | "Fragment info" | "Link info")
        || line.bytes().all(|byte| byte == b'-');
    is_stage || PHRASES.iter().any(|phrase| line.contains(phrase))
}

/// Gives the warnings in the log of a compiler that took `listing`.
pub fn warnings(log: &str, listing: &Listing, origin: Origin<'_>) -> Vec<Diagnostic> {
    diagnostics(log, Severity::Warning, listing, origin)
}

fn diagnostics(
    log: &str,
    wanted: Severity,
    listing: &Listing,
    origin: Origin<'_>,
) -> Vec<Diagnostic> {
    let mut found: Vec<Diagnostic> = Vec::new();
    for LogLine { line, message, .. } in entries(log).filter(|entry| entry.severity == wanted) {
        let place = origin.sources.place(listing.origin(line));
        let place = place.unwrap_or_else(|| origin.sources.whole(origin.file));
        let mut diagnostic = Diagnostic::error(code(message), tidy(message)).at(Some(place));
        diagnostic.severity = wanted;
        let row = |diagnostic: &Diagnostic| {
            let path = diagnostic.place.as_ref().map(|it| it.path().to_owned());
            (path, diagnostic.position().map(|at| at.line))
        };
        // Errors that name no line are no echoes of each other.
        let is_echo = |earlier: &Diagnostic| {
            row(earlier) == row(&diagnostic) && (line != 0 || earlier.message == diagnostic.message)
        };
        if !found.iter().any(is_echo) {
            let back = listing.lines_back_from(line);
            found.push(hints::advise(diagnostic, message, &back, origin.sources));
        }
        if found.len() == MOST_DIAGNOSTICS {
            break;
        }
    }
    found
}

/// A compiler has no codes of its own, so this is the one place where words decide one.
fn code(message: &str) -> Code {
    const PHRASES: [(&str, Code); 8] = [
        ("undeclared", Code::UnknownName),
        ("no matching overloaded function", Code::NoMatchingCall),
        ("syntax error", Code::SyntaxError),
        ("cannot convert", Code::TypeMismatch),
        ("wrong operand types", Code::TypeMismatch),
        ("memory exhausted", Code::PastLimit),
        ("Expression too complex", Code::PastLimit),
        ("Missing main", Code::NoEntryPoint),
    ];
    let found = PHRASES.iter().find(|(phrase, _)| message.contains(phrase));
    found.map_or(Code::Compiler, |&(_, code)| code)
}

struct LogLine<'a> {
    severity: Severity,
    /// This is 0 when the compiler names none.
    line: usize,
    message: &'a str,
}

/// Reads one line as Mesa, NVIDIA or ANGLE words it. AMD, Apple and Intel word it as ANGLE does.
fn entry(text: &str) -> Option<LogLine<'_>> {
    let line = |place: &str| place.split([':', '(', ')']).nth(1)?.parse().ok();
    let (first, rest) = text.split_once(": ")?;
    let (second, after_second) = rest.split_once(": ").unwrap_or(("", rest));
    let (kind, line, message) = match (line(first), line(second)) {
        (Some(line), _) => (second, line, after_second),
        (None, Some(line)) => (first, line, after_second),
        (None, None) => (first, 0, rest.strip_prefix("-1:-1: ").unwrap_or(rest)),
    };
    let severity = if kind.to_lowercase().contains("warning") {
        Severity::Warning
    } else {
        Severity::Error
    };
    Some(LogLine {
        severity,
        line,
        message,
    })
}

/// `'haet' : undeclared identifier` becomes `` `haet`: undeclared identifier ``.
fn tidy(message: &str) -> String {
    // AMD puts a number first, as in `error(#143) `.
    let numbered = ["error(#", "warning(#"].map(|start| message.strip_prefix(start));
    let split = numbered.iter().find_map(|rest| (*rest)?.split_once(") "));
    let message = split.map_or(message, |(_, said)| said);
    let quoted = message.strip_prefix('\'');
    match quoted.and_then(|rest| rest.split_once("' : ")) {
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
        let log = "ERROR: 0:12: 'a' : undeclared identifier
            WARNING: 0:3: '/' : by zero
            0:7(5): error: `a' undeclared
            0(9) : warning C7011: implicit cast
            ERROR: Missing main()";
        let read = entries(log).map(|it| format!("{:?} {} {}\n", it.severity, it.line, it.message));
        insta::assert_snapshot!(String::from_iter(read), @"
        Error 12 'a' : undeclared identifier
        Warning 3 '/' : by zero
        Error 7 `a' undeclared
        Warning 9 implicit cast
        Error 0 Missing main()
        ");
    }

    #[test]
    fn each_vendors_log_gives_its_errors_and_not_its_headings() {
        let amd = "Fragment shader failed to compile with the following errors:\n\
            WARNING: 0:2: warning(#402) Implicit truncation\n\
            ERROR: 0:12: error(#143) Undeclared identifier: a\n\
            ERROR: 0:14: error(#132) Syntax error: \"}\" parse error\n\
            ERROR: error(#273) 2 compilation errors.  No code generated\n\n";
        let amd_link = "Vertex shader(s) linked, fragment shader(s) failed to link.\n\
            Fragment link error: INVALID_OPERATION.\nERROR: error(#97) No program main found\n";
        let newer_amd = "ERROR: 0:5: 'a' : undeclared identifier \r\nERROR: 0:5: '' : compilation terminated \r\n\
            ERROR: 2 compilation errors.  No code generated.\r\n";
        let nvidia_link = "Fragment info\n-------------\n0(3) : warning C7050: \"b\" might be used\n\
            (0) : error C6020: Constant register limit exceeded\n";
        let intel_link = "\nOut of resource error.\nToo many samplers.\n\0";
        let apple = "WARNING: 0:1: extension 'x' is not supported\nERROR: 0:9: Use of undeclared identifier 'a'\n";
        let mesa = "0:2(1): warning: unused\n0:7(5): error: `a' undeclared\n0:8(5): error: `a' undeclared\n";
        let linker = "error: Too many fragment shader texture samplers\n";
        let silent = "Fragment shader(s) failed to link.\n";
        let logs = [
            amd,
            amd_link,
            newer_amd,
            nvidia_link,
            intel_link,
            apple,
            mesa,
        ];
        let logs = logs.into_iter().chain([linker, silent, ""]);
        let read = logs.map(|log| reasons(log).join(" | ") + "\n");
        insta::assert_snapshot!(String::from_iter(read), @r#"
        Undeclared identifier: a | Syntax error: "}" parse error
        No program main found
        `a`: undeclared identifier
        Constant register limit exceeded
        Out of resource error. | Too many samplers.
        Use of undeclared identifier 'a'
        `a' undeclared
        Too many fragment shader texture samplers
        Fragment shader(s) failed to link.
        the compiler gave no reason
        "#);
        assert!(entries(amd).map(|entry| entry.line).eq([2, 12, 14]));
    }
}
