//! Takes any text through the preprocessor, the parser, the checker, the folder and the printer.
//! It needs no ANGLE, so it builds in a minute: `cargo fuzz run --no-default-features parse`.

#![no_main]

#[path = "../../src"]
#[allow(unused, reason = "the rest of firebox uses the rest of them")]
mod layers {
    pub mod base;
    pub mod glsl;
    pub mod source;
}

use self::base::SourceFile;
use self::base::diagnostic::Faults;
use self::glsl::preprocess::{PreprocessOptions, preprocess};
use self::glsl::{Grammar, Reader, TokenKind, Tree, generated, parse_within_limits};
use self::layers::{base, glsl, source};

libfuzzer_sys::fuzz_target!(|text: &str| {
    // An include would read whatever file the fuzzer thought of.
    let text = text.replace("include", "includes");
    let mut reader = Reader::default();
    let file = reader.files.sources.add(SourceFile::new("a", text));
    let options = PreprocessOptions::default();
    let Ok(expanded) = preprocess(&mut reader, &[file], &options, &mut Faults::collecting()) else {
        return;
    };
    for grammar in [Grammar::Es, Grammar::Desktop, Grammar::Godot] {
        if let Ok(tree) = parse_within_limits(expanded.tokens.clone(), grammar, &reader) {
            check(&tree);
        }
    }
});

fn check(tree: &Tree) {
    let covered = tree.top_level().flat_map(|statement| statement.range.clone());
    assert!(covered.eq(0..tree.tokens().len()));
    for expression in tree.syntax().expression_ids().rev().take(200) {
        tree.value(expression);
    }
    // The lexer reads these by what stands round them, so they need not come back the same.
    let is_code = |token: &glsl::Token| token.kind != TokenKind::Quoted && !token.is("~");
    if tree.tokens().iter().all(is_code) && !tree.tokens().first().is_some_and(|first| first.is("<")) {
        let again = Tree::parse(generated(&tree.to_string()), tree.grammar());
        assert_eq!(tree.syntax().statements, again.syntax().statements);
        assert_eq!(tree.syntax().expressions, again.syntax().expressions);
    }
}
