//! Seeded property tests of the parsers.

use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

use crate::support::*;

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

fn soup() -> impl Strategy<Value = String> {
    let starts = prop::sample::select(vec![
        "",
        "void main() {}",
        "shader_type canvas_item;",
        "shader_type spatial; void fragment() {",
        "{\"renderpass\": [",
    ]);
    (
        starts,
        prop::collection::vec(
            prop::sample::select(PIECES.split('|').collect::<Vec<_>>()),
            0..24,
        ),
    )
        .prop_map(|(start, pieces)| format!("{start}{}", pieces.concat()))
}

proptest! {
    #![proptest_config(config(4000))]

    #[test]
    fn any_text_loads_or_gets_an_error_that_names_the_file(text in soup()) {
        if let Err(error) = firebox::Sketch::from_source("soup.frag", &text) {
            prop_assert!(error.to_string().contains("soup.frag"));
        }
    }
}

proptest! {
    #![proptest_config(config(200))]

    #[test]
    fn an_error_is_placed_whatever_comes_before_it(lines in 0..30_usize, indent in 0..30_usize, end in prop::sample::select(vec!["\n", "\r\n", "\r"]), filler in "[a-zé ]{0,12}") {
        let text = format!("void mainImage(out vec4 c, vec2 p) {{{}{end}{}c = oops;{end}}}", format!("{end}/* {filler} */ c.r += 1.0; // {filler}").repeat(lines), "\u{A0}".repeat(indent));
        let error = firebox::Sketch::from_source("a.frag", &text).err().unwrap().to_string();
        prop_assert!(error.contains(&format!("a.frag:{}:{}\n", lines + 2, indent + 5)), "{error}");
    }

    #[test]
    fn any_bytes_load_or_get_an_error(bytes in prop::collection::vec(any::<u8>(), 0..64), mark in prop::sample::select(vec![&b""[..], b"\xFF\xFE", b"\xFE\xFF", b"\xEF\xBB\xBF"])) {
        let scratch = Scratch::with([mark, &bytes].concat());
        prop_assert!(firebox::Sketch::load(scratch.path("a.frag")).err().is_none_or(|error| error.to_string().contains("a.frag")));
    }
}
