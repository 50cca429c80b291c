//! Refuses code that is small as text and enormous once compiled. Drivers inline every call and
//! ANGLE spells out every field, and both die of it rather than say no.

use std::collections::HashMap;

use super::grammar::Grammar;
use super::token::Token;
use super::tree::Tree;
use super::types::SymbolId;
use crate::diagnostic::{Code, Failure};
use crate::{Sources, Span, limits};

#[derive(Debug, PartialEq, thiserror::Error)]
enum Overweight {
    #[error(
        "with every call inlined, as drivers do, this function is past the limit of {} tokens",
        limits::INLINED_TOKENS
    )]
    Function,
    #[error(
        "this holds more numbers than the limit of {} for one variable",
        limits::VARIABLE_NUMBERS
    )]
    Variable,
}

/// Gives the tree of a user's code, unless a compiler might not survive that code.
pub fn parse_within_limits(
    tokens: Vec<Token>,
    grammar: Grammar,
    sources: &Sources,
) -> Result<Tree, Failure> {
    let tree = Tree::parse(tokens, grammar);
    match first_overweight(&tree) {
        Some((span, fault)) => Err(sources.error(Code::PastLimit, span, fault).into()),
        None => Ok(tree),
    }
}

/// Gives the first symbol that is past a limit, by the place of its name.
fn first_overweight(tree: &Tree) -> Option<(Option<Span>, Overweight)> {
    let mut weights = HashMap::new();
    tree.symbols().find_map(|(id, symbol)| {
        let fault = if tree.numbers_in(&symbol.value_type) > limits::VARIABLE_NUMBERS {
            Overweight::Variable
        } else if symbol.is_function() && weigh(tree, id, &mut weights) > limits::INLINED_TOKENS {
            Overweight::Function
        } else {
            return None;
        };
        Some((tree.token(symbol.token).span, fault))
    })
}

/// A `WeighStep` is a step of the walk over the call graph, which may be too deep to recurse on.
enum WeighStep {
    Enter(SymbolId),
    Leave(SymbolId),
}

/// Gives the tokens of `root` with every call inlined. `weights` has those of the functions met so far.
fn weigh(tree: &Tree, root: SymbolId, weights: &mut HashMap<SymbolId, u64>) -> u64 {
    let mut steps = vec![WeighStep::Enter(root)];
    while let Some(step) = steps.pop() {
        match step {
            WeighStep::Enter(function) if weights.contains_key(&function) => {}
            WeighStep::Enter(function) => {
                // A call that comes round to it counts as nothing: the compiler refuses recursion.
                weights.insert(function, 0);
                steps.push(WeighStep::Leave(function));
                let callees = tree.possible_callees(tree.body(function)).flatten();
                steps.extend(callees.copied().map(WeighStep::Enter));
            }
            WeighStep::Leave(function) => {
                let body = tree.body(function);
                let heaviest = |callees: &[SymbolId]| callees.iter().map(|id| weights[id]).max();
                let callees = tree.possible_callees(body.clone()).filter_map(heaviest);
                let weight = callees.fold(body.len() as u64, u64::saturating_add);
                weights.insert(function, weight);
            }
        }
    }
    weights[&root]
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::generated;

    fn fault(code: &str) -> Option<Overweight> {
        first_overweight(&Tree::parse(generated(code), Grammar::Es)).map(|(_, fault)| fault)
    }

    /// `first`, and then `next` for each later number, with `#` for it and `@` for the one before.
    fn chain(first: &str, next: &str, count: u32) -> String {
        let link = |n: u32| {
            next.replace('#', &n.to_string())
                .replace('@', &(n - 1).to_string())
        };
        first.to_owned() + &(1..count).map(link).collect::<String>()
    }

    #[test]
    fn what_doubles_is_refused_only_once_it_is_large() {
        let functions = |count| {
            let next = "float f#() { return f@() + f@(); }";
            chain("float f0() { return 1.; }", next, count)
        };
        assert_eq!(fault(&functions(12)), None);
        assert_eq!(fault(&functions(40)), Some(Overweight::Function));

        let structs = |count| chain("struct S0 { vec4 a; };", "struct S# { S@ a, b; };", count);
        assert_eq!(fault(&structs(12)), None);
        assert_eq!(fault(&structs(40)), Some(Overweight::Variable));
    }

    #[test]
    fn calls_are_followed_through_overloads_and_prototypes() {
        let overloads = chain(
            "struct S0 { int a; }; void f(S0 s) {}",
            "struct S# { int a; }; void f(S# s) { f(S@(0)); f(S@(1)); }",
            40,
        );
        assert_eq!(fault(&overloads), Some(Overweight::Function));
        let with_hosts_name = chain(
            "void f0(float x) {}",
            "void f#(vec2 x) {} void f#(float x) { f@(iTime); f@(iTime); }",
            40,
        );
        assert_eq!(fault(&with_hosts_name), Some(Overweight::Function));
        let forwards = chain("void f0();", "void f#(); void f@() { f#(); f#(); }", 40);
        assert_eq!(fault(&forwards), Some(Overweight::Function));
        assert_eq!(fault("void a(); void b() { a(); } void a() { b(); }"), None);
    }

    #[test]
    fn an_array_is_weighed_however_it_is_spelled() {
        for code in [
            "void f() { mat4 a[9999]; }",
            "float[1000000] a;",
            "void f() { const int n = 1000 * 1000; float b, a[n]; }",
            "float a[true ? int(pow(10., 6.)) : 1];",
            "const ivec2 side = ivec2(1000); float a[side.x * side[1]];",
        ] {
            assert_eq!(fault(code), Some(Overweight::Variable), "{code}");
        }
    }

    #[test]
    fn an_index_or_a_constant_of_another_scope_is_no_length() {
        for code in [
            "vec4 a[4096]; float b = a[4095].x;",
            "float t[99999 / 2]; void f() { mat4 m = mat4(0., t[49000]); }",
            "const int n = 4; void f() { const int n = 100000; } float a[n];",
        ] {
            assert_eq!(fault(code), None, "{code}");
        }
    }
}
