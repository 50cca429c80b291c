//! Seeded property tests of the parser and the printer.

use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::{Config, RngSeed};

use super::{grouped, last_expression, parse, texts};
use crate::{Grammar, Tree, generated};

/// These run from the loosest to the tightest, as GLSL's grammar lists them.
const BINARY_LEVELS: [&str; 11] = [
    "||",
    "^^",
    "&&",
    "|",
    "^",
    "&",
    "== !=",
    "< > <= >=",
    "<< >>",
    "+ -",
    "* / %",
];
const COMMA: usize = 0;
const ASSIGNMENT: usize = 1;
const LOOSEST_BINARY: usize = 2;
const PREFIX: usize = LOOSEST_BINARY + BINARY_LEVELS.len();
const POSTFIX: usize = PREFIX + 1;

/// An expression that is built up from its parts, so that its true shape is known.
#[derive(Clone, Debug)]
struct KnownShape {
    /// This has only the parentheses that it needs.
    text: String,
    /// This is the text as `grouped` would give it.
    groups: String,
    level: usize,
}

impl KnownShape {
    /// `pattern` has a `@` for each part, which must bind at least as tightly as its number says.
    fn of(level: usize, pattern: &str, parts: &[(&Self, usize)]) -> Self {
        let mut text = pattern.to_owned();
        let mut groups = pattern.to_owned();
        for &(part, loosest) in parts {
            let enclosed = if part.level < loosest {
                format!("({})", part.text)
            } else {
                part.text.clone()
            };
            text = text.replacen('@', &enclosed, 1);
            groups = groups.replacen('@', &part.groups, 1);
        }
        let groups = format!("[{groups}]");
        Self {
            text,
            groups,
            level,
        }
    }
}

fn words(list: &'static str) -> impl Strategy<Value = &'static str> {
    select(list.split(' ').collect::<Vec<_>>())
}

fn expression() -> impl Strategy<Value = KnownShape> {
    let leaf = words("a b sample 1 1. .5 1e+3 0xEu true").prop_map(|word| KnownShape {
        text: word.into(),
        groups: word.into(),
        level: POSTFIX,
    });
    leaf.prop_recursive(5, 40, 3, |part| {
        let binary = (0..BINARY_LEVELS.len()).prop_flat_map(|index| (Just(LOOSEST_BINARY + index), words(BINARY_LEVELS[index])));
        let two = || (part.clone(), part.clone());
        prop_oneof![
            4 => (binary, two()).prop_map(|((level, sign), (a, b))| KnownShape::of(level, &format!("@ {sign} @"), &[(&a, level), (&b, level + 1)])),
            2 => (words("+ - ! ~ ++ --"), part.clone()).prop_map(|(sign, a)| KnownShape::of(PREFIX, &format!("{sign} @"), &[(&a, PREFIX)])),
            2 => (select(&["@ ++", "@ --", "@ . x", "@ . length ( )"][..]), part.clone()).prop_map(|(pattern, a)| KnownShape::of(POSTFIX, pattern, &[(&a, POSTFIX)])),
            1 => (words("= += <<= ^="), two()).prop_map(|(sign, (a, b))| KnownShape::of(ASSIGNMENT, &format!("@ {sign} @"), &[(&a, PREFIX), (&b, ASSIGNMENT)])),
            1 => (two(), part.clone()).prop_map(|((a, b), c)| KnownShape::of(ASSIGNMENT, "@ ? @ : @", &[(&a, LOOSEST_BINARY), (&b, COMMA), (&c, ASSIGNMENT)])),
            1 => two().prop_map(|(a, b)| KnownShape::of(COMMA, "@ , @", &[(&a, COMMA), (&b, ASSIGNMENT)])),
            1 => two().prop_map(|(a, b)| KnownShape::of(POSTFIX, "@ [ @ ]", &[(&a, POSTFIX), (&b, COMMA)])),
            1 => (select(&["mix ( @ , @ )", "int [ 2 ] ( @ , @ )"][..]), two()).prop_map(|(pattern, (a, b))| KnownShape::of(POSTFIX, pattern, &[(&a, ASSIGNMENT), (&b, ASSIGNMENT)])),
        ]
    })
}

/// Statements with a `@` for an expression and a `$` for a statement.
const STATEMENTS: [&str; 9] = [
    "{ $ $ }",
    "if (@) $",
    "if (@) $ else $",
    "for (int i = (@), j; @; @) $",
    "while (bool more = (@)) $",
    "do $ while (@);",
    "switch (@) { case 1: $ default: $ }",
    "const struct S { float x[(@)]; } s = S((@));",
    "return @;",
];

fn statement() -> impl Strategy<Value = String> {
    let simple = expression().prop_map(|sample| sample.text + ";");
    simple.prop_recursive(4, 16, 2, |inner| {
        (select(&STATEMENTS[..]), expression(), inner.clone(), inner).prop_map(
            |(pattern, value, first, second)| {
                pattern
                    .replace('@', &value.text)
                    .replacen('$', &first, 1)
                    .replace('$', &second)
            },
        )
    })
}

/// Checks that printing `tree` and parsing that gives the same tokens, nodes and meanings.
fn assert_prints_back(tree: &Tree) {
    let printed = tree.to_string();
    let again = Tree::parse(generated(&printed), tree.grammar());
    let [old, new] = [tree, &again].map(Tree::syntax);
    assert_eq!(texts(&old.tokens), texts(&new.tokens), "{printed}");
    assert_eq!(old.statements, new.statements, "{printed}");
    assert_eq!(old.declarations, new.declarations, "{printed}");
    assert_eq!(old.expressions, new.expressions, "{printed}");
    let [old, new] = [tree, &again].map(|tree| tree.words().map(|(.., meaning)| meaning));
    assert!(old.eq(new), "{printed}");
}

proptest! {
    #![proptest_config(Config { cases: 300, rng_seed: RngSeed::Fixed(7), failure_persistence: None, ..Config::default() })]

    #[test]
    fn an_expression_parses_to_the_shape_that_it_was_built_with(sample in expression()) {
        let tree = parse(&format!("void f() {{ {}; }}", sample.text));
        prop_assert_eq!(&tree.syntax().errors, &[]);
        prop_assert_eq!(grouped(&tree, last_expression(&tree)), sample.groups);
    }

    #[test]
    fn printing_and_parsing_again_gives_the_same_tree(body in statement()) {
        let tree = parse(&format!("float a; int f(vec2 b) {{ {body} }}"));
        prop_assert_eq!(&tree.syntax().errors, &[]);
        assert_prints_back(&tree);
    }

    #[test]
    fn any_tokens_make_a_tree_that_keeps_them_all(
        words in prop::collection::vec(words("( ) [ ] { } ; , . : ? = - 1 a b float const uniform in struct layout if else for switch case return length"), 0..40),
        grammar in select(&[Grammar::Es, Grammar::Desktop, Grammar::Gdshader][..]),
    ) {
        let tree = Tree::parse(generated(&words.join(" ")), grammar);
        let covered: Vec<usize> = tree.top_level().flat_map(|statement| statement.range.clone()).collect();
        prop_assert_eq!(covered, (0..words.len()).collect::<Vec<_>>());
        assert_prints_back(&tree);
    }
}

#[test]
fn every_prefix_of_a_real_shader_parses() {
    let glsl = include_str!("../../../../shaders/fire.frag");
    let gdshader = include_str!("../../../../examples/flame.gdshader");
    for (text, grammar) in [(glsl, Grammar::Es), (gdshader, Grammar::Gdshader)] {
        let tokens = generated(text);
        for end in 1..=tokens.len() {
            let tree = Tree::parse(tokens[..end].to_vec(), grammar);
            assert_eq!(tree.top_level().last().unwrap().range.end, end);
        }
    }
}
