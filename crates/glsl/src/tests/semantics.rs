use super::{last_expression, parse};
use crate::{Grammar, Meaning, ProblemKind, Shape, Tree, Type, generated};

const DECLARATIONS: &str = "
    struct Pair { vec2 low; float high[2]; };
    const Pair PAIR = Pair(vec2(1, 2), float[](3., 4.));
    const int N = 7;
    uniform isampler2D numbers;
    float f; int i; uint u; vec3 v; mat2x3 m;
    int pick(float x) { return 1; }
    bool pick(int x) { return true; }";

fn parse_in_function(expression: &str, grammar: Grammar) -> Tree {
    let code = format!("{DECLARATIONS} void main() {{ {expression}; }}");
    Tree::parse(generated(&code), grammar)
}

/// Gives, for each use of `x`, the number of its declaration among those of `x`.
fn bindings(tree: &Tree) -> Vec<Option<usize>> {
    let declared = tree.symbols_named("x");
    let uses = tree
        .words()
        .filter(|(_, word, meaning)| word.is("x") && !matches!(meaning, Meaning::Declares(_)));
    uses.map(|(.., meaning)| declared.iter().position(|&id| meaning.symbol() == Some(id)))
        .collect()
}

#[test]
fn a_name_means_its_nearest_declaration() {
    for (code, expected) in [
        ("int x; void f() { int x = x; x; }", vec![Some(0), Some(1)]),
        (
            "void f(int x) { { int x; } x; } int y = x;",
            vec![Some(0), None],
        ),
        (
            "int x; void f() { for (int x = 0; x < 1; x++) x; x; }",
            vec![Some(1), Some(1), Some(1), Some(0)],
        ),
        (
            "int x; void f() { if (true) int x; else x; }",
            vec![Some(0)],
        ),
        (
            "struct x { int a; }; void f() { x x = x(1); x.a; }",
            vec![Some(0), Some(0), Some(1)],
        ),
        (
            "int x(int a); int x(float a); int y = x(1.) + x(1); int x(int b) { return b; }",
            vec![Some(1), Some(0)],
        ),
        ("vec2 x; float y = x.x;", vec![Some(0)]),
    ] {
        assert_eq!(bindings(&parse(code)), expected, "{code}");
    }
}

#[test]
fn gdshader_keeps_variables_and_functions_apart() {
    let code = "float x(int a) { return 1.; } void f() { float x; x = x(1); }";
    let tree = Tree::parse(generated(code), Grammar::Gdshader);
    assert!(tree.is_accepted());
    assert_eq!(bindings(&tree), [Some(1), Some(0)]);
    assert_eq!(parse(code).problems()[0].kind, ProblemKind::NotAFunction);
}

#[test]
fn expressions_have_their_types() {
    for (expression, type_name) in [
        ("m * v.xy", "vec3"),
        ("v * m", "vec2"),
        ("m * transpose(m)", "mat3"),
        ("outerProduct(v, v.xy) / f", "mat2x3"),
        ("m[1].zzxy", "vec4"),
        ("ivec2(1) << u", "ivec2"),
        ("step(f, v)", "vec3"),
        ("lessThan(v, v)", "bvec3"),
        ("texelFetch(numbers, ivec2(0), 0)", "ivec4"),
        ("pick(f)", "int"),
        ("pick(i)", "bool"),
        ("PAIR == PAIR ? PAIR.high[0] : f", "float"),
        ("f++, gl_FragCoord.xy", "vec2"),
    ] {
        let tree = parse_in_function(expression, Grammar::Es);
        assert!(tree.is_accepted(), "{expression}: {:?}", tree.problems());
        let wanted = Type::Numeric(Shape::named(type_name).unwrap());
        let found = tree.type_of(last_expression(&tree));
        assert_eq!(*found, wanted, "{expression}");
    }
}

#[test]
fn mistakes_are_problems() {
    for (expression, kind) in [
        ("nothing", ProblemKind::Undeclared),
        ("f g", ProblemKind::NotAType),
        ("1.2.3", ProblemKind::NotANumber),
        ("cross(v, f)", ProblemKind::NoOverload),
        ("v.xg", ProblemKind::NoField),
        ("v.w", ProblemKind::NoField),
        ("PAIR.middle", ProblemKind::NoField),
        ("f[0]", ProblemKind::NotIndexable),
        ("m * v", ProblemKind::WrongOperands),
        ("f *= v", ProblemKind::WrongOperands),
        ("f % f", ProblemKind::WrongOperands),
        ("vec2(v, f)", ProblemKind::WrongArguments),
        ("if (f) return", ProblemKind::WrongType),
    ] {
        let tree = parse_in_function(expression, Grammar::Es);
        let kinds: Vec<ProblemKind> = tree.problems().iter().map(|problem| problem.kind).collect();
        assert_eq!(kinds, [kind], "{expression}");
    }
}

#[test]
fn each_language_has_its_own_conversions() {
    // The flag says whether gdshader takes it. Desktop GLSL takes all of these, and GLSL ES none.
    for (expression, in_gdshader) in [
        ("f = 1", true),
        ("v * -(1 + 2)", true),
        ("pow(f, max(2, 3))", true),
        ("u < 2", true),
        ("Pair(v.xy, float[](1, 2))", true),
        ("f = i", false),
        ("f + N", false),
        ("mix(ivec3(0), v, f)", false),
    ] {
        let accepted = [Grammar::Es, Grammar::Desktop, Grammar::Gdshader]
            .map(|grammar| parse_in_function(expression, grammar).is_accepted());
        assert_eq!(accepted, [false, true, in_gdshader], "{expression}");
    }
    let doubled = parse_in_function("sqrt(dvec2(1.0lf) * f)", Grammar::Desktop);
    let found = doubled.type_of(last_expression(&doubled));
    assert_eq!(*found, Type::builtin("dvec2").unwrap());
}

#[test]
fn constants_are_worked_out() {
    for (expression, numbers) in [
        ("-(1 + 2) * .5", &[-1.5][..]),
        ("N / 2 + N % 2 + (N >> 1)", &[7.0]),
        ("0x7FFFFFFF + 1", &[-2_147_483_648.0]),
        ("0u - 1u", &[4_294_967_295.0]),
        ("N > 1 && !false ? 8 : i", &[8.0]),
        ("ivec3(vec2(1.9f, -1.9), 010) * 2", &[2.0, -2.0, 16.0]),
        ("mat2(3.0)", &[3.0, 0.0, 0.0, 3.0]),
        (
            "mat2(mat3(1, 2, 3, 4, 5, 6, 7, 8, 9))",
            &[1.0, 2.0, 4.0, 5.0],
        ),
        ("mat3(mat2(2.))[2]", &[0.0, 0.0, 1.0]),
        ("mat2(1, 2, 3, 4) * vec2(1, 10)", &[31.0, 42.0]),
        ("vec2(1, 10) * mat2(1, 2, 3, 4)", &[21.0, 43.0]),
        ("inverse(mat2(1, 2, 3, 4))", &[-2.0, 1.0, 1.5, -0.5]),
        (
            "transpose(mat2x3(1, 2, 3, 4, 5, 6))",
            &[1.0, 4.0, 2.0, 5.0, 3.0, 6.0],
        ),
        (
            "vec4(PAIR.low.yx, PAIR.high[1], PAIR.high.length())",
            &[2.0, 1.0, 4.0, 2.0],
        ),
        ("normalize(vec2(3, 4))", &[0.6, 0.8]),
        ("clamp(vec2(-1, 2), 0., max(.2, 1.))", &[0.0, 1.0]),
        ("mix(vec2(0, 4), vec2(8), .25)", &[2.0, 5.0]),
    ] {
        let tree = parse_in_function(expression, Grammar::Es);
        let value = tree.value(last_expression(&tree));
        assert_eq!(value.as_deref(), Some(numbers), "{expression}");
    }
    for expression in [
        "f",
        "pick(1.)",
        "1. / 0.",
        "1 / 0",
        "PAIR.high[2]",
        "PAIR.low[-1]",
        "sin(true)",
    ] {
        let tree = parse_in_function(expression, Grammar::Es);
        assert_eq!(tree.value(last_expression(&tree)), None, "{expression}");
    }
}
