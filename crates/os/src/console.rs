//! Messages on standard error.

use std::io::Write;

use firebox_glsl::diagnostic::{Diagnostic, printable};

/// Prints one line of progress to standard error.
pub fn say(line: impl AsRef<str>) {
    // With standard error closed there is nobody to tell.
    let _ = writeln!(anstream::stderr(), "{}", printable(line.as_ref()));
}

/// Prints diagnostics in full to standard error, in colour on a terminal.
pub fn report(diagnostics: &[Diagnostic]) {
    let mut stderr = anstream::stderr().lock();
    for diagnostic in diagnostics {
        let _ = writeln!(stderr, "{}\n", diagnostic.coloured());
    }
}
