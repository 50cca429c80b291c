//! From the file, line or pass that the user names to the code there.

use std::collections::HashSet;
use std::ops::Range;
use std::path::Path;

use firebox_core::sketch::{LineRef, Pass, Sketch};
use firebox_glsl::diagnostic::{Code, Diagnostic, Failure, unknown_name};
use firebox_glsl::{FileId, Span, Tree};

/// False for a pass that firebox wrote, such as the one that puts a Godot shader over its background.
pub(super) fn has_users_code(pass: &Pass) -> bool {
    pass.fragment
        .tree
        .tokens()
        .iter()
        .any(|token| token.spelled.is_some())
}

/// Gives the indexes of the passes that the user wrote.
pub fn users_passes(sketch: &Sketch) -> impl DoubleEndedIterator<Item = usize> {
    (0..sketch.passes.len()).filter(|&index| has_users_code(&sketch.passes[index]))
}

/// The last of those.
fn default_pass(sketch: &Sketch) -> usize {
    users_passes(sketch).next_back().unwrap_or(0)
}

/// Finds the index of the pass called `name`, or of the usual one if there is no name.
pub fn find_pass(sketch: &Sketch, name: Option<&str>) -> Result<usize, Failure> {
    let own = || {
        sketch
            .passes
            .iter()
            .enumerate()
            .filter(|(_, pass)| has_users_code(pass))
    };
    let Some(name) = name else {
        return Ok(default_pass(sketch));
    };
    match own().find(|(_, pass)| pass.name.eq_ignore_ascii_case(name)) {
        Some((index, _)) => Ok(index),
        // A picture that feeds back on itself is drawn by a buffer that has its file's name.
        None if name.eq_ignore_ascii_case("Image") => Ok(default_pass(sketch)),
        None => {
            let names: Vec<&str> = own().map(|(_, pass)| pass.name.as_str()).collect();
            Err(unknown_name("pass", name, &names)
                .in_file(sketch.path())
                .into())
        }
    }
}

/// Gives the pass's own file, and then the others that its code comes from.
pub fn code_files(pass: &Pass) -> Vec<FileId> {
    let mut files = vec![pass.file];
    for span in pass
        .fragment
        .tree
        .tokens()
        .iter()
        .filter_map(|token| token.spelled)
    {
        if !files.contains(&span.file) {
            files.push(span.file);
        }
    }
    files
}

/// Gives what `FILE:LINE` calls a file: its pass if it is in a project, and otherwise its path.
pub fn file_name(sketch: &Sketch, file: FileId) -> String {
    let file = &sketch.sources[file];
    file.pass
        .clone()
        .unwrap_or_else(|| file.path.display().to_string())
}

/// Finds the file that `FILE:LINE` calls `name`, or the usual one if there is no name.
pub fn find_file(sketch: &Sketch, name: Option<&str>) -> Result<FileId, Failure> {
    let Some(name) = name else {
        return Ok(sketch.passes[default_pass(sketch)].file);
    };
    let files: Vec<FileId> = sketch.passes.iter().rev().flat_map(code_files).collect();
    let real = Path::new(name).canonicalize().ok();
    let is_exactly = |&&file: &&FileId| file_name(sketch, file).eq_ignore_ascii_case(name);
    let is_path_of = |&&file: &&FileId| {
        let path = &sketch.sources[file].path;
        path.ends_with(name) || (real.is_some() && path.canonicalize().ok() == real)
    };
    let found = files
        .iter()
        .find(is_exactly)
        .or_else(|| files.iter().find(is_path_of));
    found.copied().ok_or_else(|| {
        let names: Vec<String> = files.iter().map(|&file| file_name(sketch, file)).collect();
        let names: Vec<&str> = names.iter().map(String::as_str).collect();
        unknown_name("file", name, &names)
            .in_file(sketch.path())
            .into()
    })
}

/// Gives the text of a line, without its indent.
pub(super) fn find_line(sketch: &Sketch, line: &LineRef) -> Result<Span, Failure> {
    let file = find_file(sketch, line.file.as_deref())?;
    let source = &sketch.sources[file];
    let Some(bytes) = source.line_bytes(line.number) else {
        let last = source.line_number(source.text.trim_end().len());
        let error = Diagnostic::error(
            Code::CannotShow,
            format!("there is no line {}", line.number),
        );
        return Err(error
            .at(Some(sketch.sources.whole(file)))
            .hint(format!("the last is line {last}"))
            .into());
    };
    let indent = source.text[bytes.clone()].len() - source.text[bytes.clone()].trim_start().len();
    Ok(Span::new(file, bytes.start + indent..bytes.end))
}

/// Finds the pass to look at `line` in. Of those that have code there, it is the `preferred` one, or else
/// the last that calls that code.
pub(super) fn pass_for_line(sketch: &Sketch, line: Span, preferred: Option<&str>) -> usize {
    let rank = |(_, pass): &(usize, &Pass)| {
        let tree = &*pass.fragment.tree;
        let token = tree
            .tokens()
            .iter()
            .position(|token| token.span.is_some_and(|span| line.contains(span)));
        let is_called =
            token.is_some_and(|token| called_bodies(tree).iter().any(|body| body.contains(&token)));
        let has_file = code_files(pass).contains(&line.file) && has_users_code(pass);
        (
            token.is_some(),
            preferred == Some(&pass.name),
            is_called,
            has_file,
        )
    };
    let best = sketch.passes.iter().enumerate().max_by_key(rank);
    best.map_or(0, |(index, _)| index)
}

/// The bodies of `main` and of all that it calls.
fn called_bodies(tree: &Tree) -> Vec<Range<usize>> {
    let main = tree.global("main").map(|main| tree.body(main));
    bodies_reached_from(tree, main.unwrap_or_default())
}

/// `start`, and the body of every function that it calls at any depth.
pub(super) fn bodies_reached_from(tree: &Tree, start: Range<usize>) -> Vec<Range<usize>> {
    let mut bodies = vec![start];
    let mut seen = HashSet::new();
    let mut next = 0;
    while let Some(body) = bodies.get(next).cloned() {
        bodies.extend(
            tree.callees(body)
                .filter(|&callee| seen.insert(callee))
                .map(|callee| tree.body(callee)),
        );
        next += 1;
    }
    bodies
}
