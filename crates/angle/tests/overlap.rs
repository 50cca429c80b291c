//! Edits that overlap reach the user as an error at their place.

use firebox_angle::Angle;
use firebox_core::rewrite::Edits;
use firebox_core::sketch::{Language, ShaderCode};
use firebox_core::validate::{Origin, Stage, Validator};
use firebox_glsl::{SourceFile, Sources, lex};

#[test]
fn edits_that_overlap_are_refused() {
    let text = "float a;\nvoid main() {}";
    let mut sources = Sources::default();
    let file = sources.add(SourceFile::new("a.frag", text));
    let code = ShaderCode::parse(Language::Es300, lex(text, file).tokens);
    let mut edits = Edits::default();
    edits.remove(0..3);
    edits.respell(&code.tree, 1, "b");
    let code = code.with_tokens(edits.tokens(&code.tree));
    let sources = &sources;
    let outcome = Angle.validate(&code, Stage::Fragment, Origin { sources, file });
    let said = outcome.unwrap_err().0[0].short();
    assert!(said.starts_with("a.frag:1:7: error: "), "{said}");
    assert!(said.contains("to this code overlap"), "{said}");
}
