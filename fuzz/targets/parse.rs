//! Takes any text through the preprocessor, the parser, the checker, the folder and the printer.
//! It needs no ANGLE, so it builds in a minute: `cargo fuzz run --no-default-features parse`.

#![no_main]

use firebox_glsl::diagnostic::Faults;
use firebox_glsl::preprocess::{PreprocessOptions, preprocess};
use firebox_glsl::{Grammar, SourceFile, Sources, Token, TokenKind, Tree, generated, parse_within_limits};

libfuzzer_sys::fuzz_target!(|text: &str| {
    let mut sources = Sources::default();
    let file = sources.add(SourceFile::new("a", text));
    let options = PreprocessOptions::default();
    let Ok(expanded) = preprocess(&mut sources, &[file], &options, &mut Faults::collecting()) else {
        return;
    };
    for grammar in [Grammar::Es, Grammar::Desktop, Grammar::Gdshader] {
        if let Ok(tree) = parse_within_limits(expanded.tokens.clone(), grammar, &sources) {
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
    let is_code = |token: &Token| token.kind != TokenKind::Quoted && !token.is("~");
    if tree.tokens().iter().all(is_code) && !tree.tokens().first().is_some_and(|first| first.is("<")) {
        let again = Tree::parse(generated(&tree.to_string()), tree.grammar());
        assert_eq!(tree.syntax().statements, again.syntax().statements);
        assert_eq!(tree.syntax().expressions, again.syntax().expressions);
    }
}
