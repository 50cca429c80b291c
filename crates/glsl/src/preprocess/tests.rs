use super::*;
use crate::diagnostic::{Failure, Faults};
use crate::tests::texts;
use crate::{SourceFile, Sources, Token};

fn preprocessed(text: &str, faults: &mut Faults) -> (Sources, Result<Expanded, Failure>) {
    let mut sources = Sources::default();
    let file = sources.add(SourceFile::new("test.frag", text));
    let options = PreprocessOptions {
        user_defines: vec![("GIVEN".into(), "7".into())],
        ..PreprocessOptions::default()
    };
    let expanded = preprocess(&mut sources, &[file], &options, faults);
    (sources, expanded)
}

fn run(text: &str) -> Result<String, String> {
    match preprocessed(text, &mut Faults::default()).1 {
        Ok(expanded) => Ok(texts(&expanded.tokens).join(" ")),
        Err(failure) => Err(failure.0[0].short()),
    }
}

#[test]
fn macros_expand_as_in_c() {
    for (text, expanded) in [
        ("#define t (t * 2.)\nt", "( t * 2. )"),
        (
            "#define F(a, b) a + b\nF(F(1, 2), (3, 4))",
            "1 + 2 + ( 3 , 4 )",
        ),
        ("#define F(a) a\n#define G F\nG (1) G", "1 F"),
        ("#define F(a, b,) a b\nF(1, 2)", "1 2"),
        ("#define F (a)\nF", "( a )"),
        ("#define F() x\n#define G(a) [a]\nF() G()", "x [ ]"),
        (
            "#define J(a, b) a##b\n#define one 1\nJ(one, 2) J(o, ne)",
            "one2 1",
        ),
        (
            "#define J(a, b, c) x a##b##c y\nJ(,,) J(a,,) J(,b,) J(,,c) J(a,,c) J(a b,,c d)",
            "x y x a y x b y x c y x ac y x a bc d y",
        ),
        ("#define A 1\nA\n#undef A\nA", "1 A"),
        ("#define F(a) a\nF(\n#if 0\n1\n#else\n2\n#endif\n)", "2"),
        ("\n\n__LINE__", "3"),
        ("#define GIVEN 1\nGIVEN", "7"),
    ] {
        assert_eq!(run(text).as_deref(), Ok(expanded), "{text}");
    }
}

#[test]
fn conditions_follow_precedence_and_short_circuit() {
    for (condition, holds) in [
        ("1 + 2 * 3 == 7", true),
        ("8 - 4 - 2 == 2", true),
        ("defined(GIVEN) && !defined OTHER", true),
        ("0 && 1 / 0", false),
        ("UNKNOWN", false),
        ("!default && -(1 - 2) == ~-2", true),
        ("0x10 >> 4 == 01", true),
    ] {
        let text = format!("#if {condition}\nyes\n#elif 1\nno\n#else\nnever\n#endif");
        let kept = if holds { "yes" } else { "no" };
        assert_eq!(run(&text).as_deref(), Ok(kept), "{condition}");
    }
}

#[test]
fn only_active_code_can_fail() {
    assert_eq!(
        run("#if 0\n#include \"absent\"\n#error no\n–\n#if 1.5\n#endif\n#endif\nx").as_deref(),
        Ok("x")
    );
}

#[test]
fn faults_name_their_place() {
    for (text, said) in [
        (
            "x\n#if 1\n",
            "test.frag:2:1: error: this conditional has no `#endif`",
        ),
        ("#else", "test.frag:1:2: error: `#else` has no `#if`"),
        ("\r\r /* x", "test.frag:3:2: error: this comment never ends"),
        (
            "#define A 1\r\n#define A 2",
            "test.frag:2:9: error: the macro `A` is already defined differently",
        ),
        (
            "#define F(a) a\nF(1, 2)",
            "test.frag:2:1: error: the macro `F` takes 1 arguments, not 2",
        ),
    ] {
        assert_eq!(run(text), Err(said.to_owned()));
    }
}

#[test]
fn a_token_knows_its_spelling_and_its_whole_macro_call() {
    let text = "#define HALF 0.5\n#define SQ(x) x * HALF\na + SQ( b )";
    let (sources, expanded) = preprocessed(text, &mut Faults::default());
    let place = |token: &Token| {
        let spelled = token.spelled.unwrap();
        let line = sources[spelled.file].line_number(spelled.range().start);
        let [shown, written] = [token.span, token.written()].map(|at| sources.text(at.unwrap()));
        format!("{line} | {shown} | {written}\n")
    };
    let places: String = expanded.unwrap().tokens.iter().map(place).collect();
    insta::assert_snapshot!(places, @"
    3 | a | a
    3 | + | +
    3 | b | SQ( b )
    2 | SQ | SQ( b )
    1 | SQ | SQ( b )
    ");
}

#[test]
fn a_run_can_go_past_its_faults_and_keeps_what_was_inactive() {
    let text =
        "#include \"absent\"\na\n#if 1 +\nb\nc\n#endif\n#define F(x) x\nF(1, 2) d \u{2212} F(e";
    let mut faults = Faults::collecting();
    let (sources, expanded) = preprocessed(text, &mut faults);
    let expanded = expanded.unwrap();
    assert_eq!(texts(&expanded.tokens).concat(), "aF(1,2)dF(e");
    let lines = faults.found.iter().map(|it| it.position().unwrap().line);
    assert_eq!(lines.collect::<Vec<_>>(), [1, 3, 8, 8, 8]);
    let inactive = expanded.inactive.iter().map(|&run| sources.text(run));
    assert_eq!(inactive.collect::<Vec<_>>(), ["b\nc"]);
}
