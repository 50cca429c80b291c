//! Seeded property tests of the parsers.

use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

use crate::harness::*;

fn config(cases: u32) -> Config {
    Config {
        cases,
        rng_seed: RngSeed::Fixed(7),
        failure_persistence: None,
        ..Config::default()
    }
}

/// Pieces of every syntax that firebox reads itself.
const PIECES: &str = "\n|\n|\n#define |\n#if |\n#else\n|\n#endif\n|\n#include |\n#iUniform |\n#iChannel0 |\n#version |::|\"self\"|defined|##|uniform |varying |const |\
    struct |out |float |int |vec3 |sampler2D |void |main|mainImage|fragment|vertex|render_mode |hint_range|hint_enum|a |b |y |in |step |1|0.5|(|)|[|]|{|}|,|;|=|+|-|?|:|.|\
    // = |// preset a: |/*|*/|..| of a|color|\\|\"|é|\u{200B}|\r|```|<script>";

const STARTS: [&str; 5] = [
    "",
    "void main() {}",
    "shader_type canvas_item;",
    "shader_type spatial; void fragment() {",
    "{\"renderpass\": [",
];
const BYTE_ORDER_MARKS: [&[u8]; 4] = [b"", b"\xFF\xFE", b"\xFE\xFF", b"\xEF\xBB\xBF"];

fn random_source() -> impl Strategy<Value = String> {
    let start = prop::sample::select(&STARTS[..]);
    let piece = prop::sample::select(PIECES.split('|').collect::<Vec<_>>());
    let pieces = prop::collection::vec(piece, 0..24);
    (start, pieces).prop_map(|(start, pieces)| format!("{start}{}", pieces.concat()))
}

/// Says whether every diagnostic in `printed` has `file` as its place. A mention in a message does not count.
fn is_placed_in(printed: &str, file: &str) -> bool {
    printed.split("\n\n").all(|diagnostic| {
        let second_line = diagnostic.lines().nth(1).unwrap_or_default();
        let place = second_line.trim_start().strip_prefix("--> ");
        // A line and a column may follow, or the name of a pass.
        place
            .and_then(|place| place.strip_prefix(file))
            .is_some_and(|rest| rest.is_empty() || rest.starts_with([':', ' ']))
    })
}

#[test]
fn only_the_place_of_each_diagnostic_counts_as_naming_the_file() {
    let placed = "error: a\n --> a.frag:1:2\n  |";
    assert!(is_placed_in(placed, "a.frag"));
    assert!(!is_placed_in(placed, "b.frag"));
    assert!(!is_placed_in("error: cannot read a.frag", "a.frag"));
    assert!(!is_placed_in(&format!("{placed}\n\nerror: b"), "a.frag"));
}

proptest! {
    #![proptest_config(config(4000))]

    #[test]
    fn any_text_loads_or_gets_an_error_that_names_the_file(text in random_source()) {
        if let Some(errors) = file("random.frag", text).load_errors() {
            prop_assert!(is_placed_in(&errors.long(), "random.frag"), "{errors}");
        }
    }
}

proptest! {
    #![proptest_config(config(200))]

    #[test]
    fn an_error_is_placed_whatever_comes_before_it(
        lines in 0..30_usize,
        indent in 0..30_usize,
        end in prop::sample::select(vec!["\n", "\r\n", "\r"]),
        filler in "[a-zé ]{0,12}",
    ) {
        let before = format!("{end}/* {filler} */ c.r += 1.0; // {filler}").repeat(lines);
        let spaces = "\u{A0}".repeat(indent);
        let text = format!("void mainImage(out vec4 c, vec2 p) {{{before}{end}{spaces}c = oops;{end}}}");
        let error = frag(text).load_errors().unwrap().long();
        let place = format!("a.frag:{}:{}\n", lines + 2, indent + 5);
        prop_assert!(error.contains(&place), "{error}");
    }

    #[test]
    fn random_bytes_get_an_error_that_names_the_file(
        bytes in prop::collection::vec(any::<u8>(), 0..64),
        mark in prop::sample::select(&BYTE_ORDER_MARKS[..]),
    ) {
        let errors = frag([mark, &bytes].concat()).load_errors().expect("random bytes are no shader");
        prop_assert!(is_placed_in(&errors.long(), "a.frag"), "{errors}");
    }
}
