//! Says what Godot 4.6 would refuse in a shader. firebox itself runs much of that.
//!
//! The rules are those of Godot's parser, with the Forward+ renderer. Each file holds those for one kind of node.

mod calls;
mod constants;
mod declarations;
mod directives;
mod expressions;
mod judge;
mod names;
mod settings;
mod stage_names;
mod statements;
#[cfg(test)]
mod tests;
mod uniforms;
mod writes;

use std::collections::HashSet;

use firebox_glsl::diagnostic::{Code, Diagnostic, Failure};
use firebox_glsl::preprocess::Expanded;
use firebox_glsl::{FileId, Grammar, Sources, Tree, generated};

use self::judge::GodotJudge;
use super::header::{Header, Space};
use super::{help, passes};
use crate::files::Reader;
use crate::hosts::common::Builder;

/// Pasted GLSL may break one rule on every line, and a longer list would teach nothing more.
const MOST_REFUSALS: usize = 32;

/// Lists what Godot would refuse in `file`, whether or not firebox can draw it.
pub(super) fn of_file(builder: &mut Builder<'_>, file: FileId) -> Result<Vec<Diagnostic>, Failure> {
    let (tree, expanded) = passes::parse(builder, file).map_err(blame_on_godot)?;
    let header = Header::read(&tree, &builder.reader, &mut builder.faults, file);
    let header = header.map_err(blame_on_godot)?;
    let mut refusals = refusals(&tree, &expanded, header.space, &mut builder.reader);
    let sources = &builder.reader.files.sources;
    if sources[file].path.extension() == Some("shader".as_ref()) {
        let message = "Godot 4 does not open a `.shader`, which is Godot 3's ending";
        let error = sources.error(Code::GodotRefuses, header.span, message);
        refusals.insert(0, error.hint("end the file's name with `.gdshader`"));
    }
    Ok(refusals)
}

/// Godot stops at a bad directive or header as firebox does. A missing file or a limit keeps its own code.
fn blame_on_godot(mut failure: Failure) -> Failure {
    for error in &mut failure.0 {
        if let Code::BadDirective | Code::BadFormat | Code::StrayCharacter = error.code {
            error.code = Code::GodotRefuses;
        }
    }
    failure
}

/// Lists as errors what Godot would refuse in `tree`, and in the text that was `expanded` into it.
pub(super) fn refusals(
    tree: &Tree,
    expanded: &Expanded,
    space: Space,
    reader: &mut Reader,
) -> Vec<Diagnostic> {
    let mut refusals = directives::refusals(tree, expanded, reader);
    refusals.extend(of_code(tree, space, &reader.files.sources));
    refusals.truncate(MOST_REFUSALS);
    refusals
}

fn of_code(
    written: &Tree,
    space: Space,
    sources: &Sources,
) -> impl Iterator<Item = Diagnostic> + use<> {
    let mut tokens = generated(&given_declarations(written, space));
    let own_start = tokens.len();
    tokens.extend_from_slice(written.tokens());
    let tree = Tree::parse(tokens, Grammar::Gdshader);

    let mut judge = GodotJudge::new(&tree, own_start, space, sources);
    // What the rules would find in a tree with a hole is mostly wrong.
    if judge.syntax() {
        judge.names();
        judge.settings();
        judge.declarations();
        judge.uniforms();
        judge.constants();
        judge.statements();
        judge.calls();
        judge.expressions();
        judge.writes();
        // These come last, since a rule that finds fault with the same token has more to say.
        judge.problems();
    }
    judge.into_refusals()
}

/// Declares those of Godot's names that the code uses, so that every expression has a type.
fn given_declarations(tree: &Tree, space: Space) -> String {
    let used: HashSet<&str> = tree.undeclared_words().map(|word| &*word.text).collect();
    let names = help::host_names(space).into_iter();
    let needed = names.filter(|each| used.contains(each.name.as_str()));
    needed.map(|each| each.declaration + ";").collect()
}
