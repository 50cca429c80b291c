use super::{grouped, last_expression, parse};
use crate::{Meaning, Tree};

fn global_names(tree: &Tree) -> Vec<&str> {
    let globals = tree.symbols().filter(|(_, symbol)| symbol.is_global);
    globals.map(|(_, symbol)| symbol.name.as_str()).collect()
}

#[test]
fn operators_group_as_the_language_says() {
    for (code, groups) in [
        ("a - b - c * d", "[[a - b] - [c * d]]"),
        (
            "a || b ^^ c && d | e ^ f & g == h < i << j",
            "[a || [b ^^ [c && [d | [e ^ [f & [g == [h < [i << j]]]]]]]]]",
        ),
        ("a = b += c, d", "[[a = [b += c]] , d]"),
        (
            "a ? b, c : d ? e : f = g",
            "[a ? [b , c] : [d ? e : [f = g]]]",
        ),
        ("-a.x++ * !b[1]", "[[- [[a . x] ++]] * [! [b [ 1 ]]]]"),
        (
            "float[](a)[0].length()",
            "[[[float [ ] ( a )] [ 0 ]] . length ( )]",
        ),
    ] {
        let tree = parse(&format!("void f() {{ {code}; }}"));
        assert_eq!(grouped(&tree, last_expression(&tree)), groups);
    }
}

#[test]
fn rare_forms_are_accepted() {
    for code in [
        "float, a; int; struct { int b; } c, d[2]; invariant gl_FragCoord;;",
        "float[2] f(float[2], const in highp int n[1 + 1]); void g(); void h(void) { g(void); }",
        "layout(location = 0) out highp vec4 colour; layout(early_fragment_tests) in;",
        "flat in Block { smooth vec2 uv; } data; in Loose { float a; }; float b = a + data.uv.x;",
        "void f() { while (bool more = true) if (more) break; for (;;) ; do ; while (false); }",
        "void f(int n) { switch (n) { case 1: case 1 + 1: int a; default: a++; } }",
        "struct instance { int sample; }; uniform instance flat; int case = flat.sample, layout;",
        "struct S { int a; vec2 b; }; S s[] = { { 1, { 1.0, 2.0 } }, };",
    ] {
        let tree = parse(code);
        let faults = (&tree.syntax().errors, tree.problems());
        assert!(tree.is_accepted(), "{code}: {faults:?}");
    }
}

#[test]
fn a_layout_is_a_list_of_names_and_constant_values() {
    let tree = parse(
        "const int FIRST = 1;
         layout(index = 0, shared) flat layout(location = 7, location = FIRST + 2) out vec4 colour;",
    );
    assert!(tree.is_accepted());
    let declaration = tree.globals().last().unwrap().declaration;
    assert_eq!(tree.location(declaration), Some(3));
    assert_eq!(tree.layout_item(declaration, "shared").unwrap().value, None);
    assert!(tree.layout_item(declaration, "FIRST").is_none());
    assert_eq!(
        ["flat", "out", "shared", "0"].map(|word| tree.has_qualifier(declaration, word)),
        [true, true, false, false]
    );

    for broken in ["", "location =", "location 0", "std140,", "= 1"] {
        let tree = parse(&format!("layout({broken}) out vec4 colour;"));
        assert!(!tree.is_accepted(), "{broken}");
        assert!(tree.is_qualified(tree.global("colour").unwrap(), "out"));
    }
}

#[test]
fn half_typed_code_keeps_its_declarations_and_scopes() {
    for broken in [
        "a.",
        "a = ",
        "sin(a, ",
        "if (a.x > ",
        "float c = (1.0",
        ") ] else ;",
        "for (int i = 0; i <",
        "vec2 d[",
    ] {
        let tree = parse(&format!(
            "void f(vec2 a) {{ {broken} \n float b = a.y; }} float g() {{ return 1.; }} int h;"
        ));
        assert!(!tree.syntax().errors.is_empty(), "{broken}");
        assert_eq!(global_names(&tree), ["f", "g", "h"], "{broken}");
        assert_eq!(tree.symbols_named("b").len(), 1, "{broken}");
        let last_use = tree.words().filter(|(_, word, _)| word.is("a")).last();
        let parameter = Meaning::Refers(tree.symbols_named("a")[0]);
        assert_eq!(last_use.unwrap().2, parameter, "{broken}");
    }
}

#[test]
fn a_function_ends_the_blocks_that_were_left_open() {
    let tree = parse("void f() { if (true) { int a; \n struct S { int b; \n void g() {} int h;");
    assert_eq!(global_names(&tree), ["f", "g", "h"]);
}

#[test]
fn long_chains_need_no_stack() {
    let count = 20_000;
    for chain in [
        "a + ".repeat(count) + "a;",
        "a = ".repeat(count) + "a;",
        "- ".repeat(count) + "a;",
        "true ? a : ".repeat(count) + "a;",
        "a".to_owned() + &".x".repeat(count) + ";",
        "if (true) ; else ".repeat(count) + ";",
    ] {
        let tree = parse(&format!("void f(int a) {{ {chain} }}"));
        assert!(tree.is_accepted(), "{}", &chain[..20]);
    }
}

#[test]
fn nesting_that_is_too_deep_is_an_error_and_keeps_its_tokens() {
    for opening in [
        "if (true) ",
        "a ? ",
        "(",
        "{",
        "a[",
        "struct { ",
        "int b = {",
        "f(",
    ] {
        let code = format!("void f(int a) {{ {} a; }}", opening.repeat(5000));
        let thread = std::thread::Builder::new().stack_size(crate::limits::COMPILER_STACK_BYTES);
        let tree = thread.spawn(move || parse(&code)).unwrap().join().unwrap();
        assert!(!tree.is_accepted(), "{opening}");
        let end = tree.top_level().last().unwrap().range.end;
        assert_eq!(end, tree.tokens().len());
    }
}

#[test]
fn a_tree_prints_as_a_person_would_write_it() {
    let code = "\
float f(vec2 a[2], int n) {
    for (int i = 0; i < a.length(); i++) {
        a[i].x += - -f(a, 1) * (2. + float[1](1.)[0]);
    }
    return n > 0 ? 1. : -a[0].y;
}
const int b = 1;";
    assert_eq!(parse(&code.replace('\n', " ")).to_string(), code);
}
