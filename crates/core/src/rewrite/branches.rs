//! Decides, before compiling, the branches that depend on parameters alone.
//!
//! A software renderer runs both sides of every `if`, and any driver unrolls a loop better when it
//! knows the count. Only comparisons are touched: a number that took part in arithmetic could be
//! folded with different rounding, which a chaotic hash would turn into a different picture.

use std::collections::HashMap;
use std::ops::Range;

use firebox_glsl::syntax::{BinaryOperator, ExpressionId, ExpressionKind};
use firebox_glsl::{Meaning, Scalar, Shape, SymbolId, Tree, Type};

use super::edits::Edits;
use crate::sketch::{Control, FeedSource, Parameter, Pass, ShaderCode, Sketch, Values};

/// Each value of an int is a program of its own, so one with more values than this stays a uniform.
const MOST_STEPS: f64 = 16.0;

/// `Branches` are the places in a pass that the values of parameters decide.
#[derive(Default)]
pub struct Branches(Vec<BranchSite>);

/// A `BranchSite` is an expression that a constant takes the place of.
struct BranchSite {
    tokens: Range<usize>,
    /// This is the parameter's index in the sketch.
    parameter: usize,
    replacement: BranchEdit,
}

enum BranchEdit {
    /// The parameter's value stands there.
    Value,
    /// The outcome of `x < 0.5` or the like stands there. There are two, however a slider moves.
    Comparison {
        operator: BinaryOperator,
        literal: f32,
        is_literal_first: bool,
    },
}

impl Branches {
    /// Finds the sites in the fragment stage of `pass`.
    pub fn find(pass: &Pass, sketch: &Sketch) -> Self {
        let tree = &*pass.fragment.tree;
        let search = BranchSearch {
            tree,
            sketch,
            parameters: scalar_parameters(pass, sketch),
        };
        let mut sites = Vec::new();
        // A constant index that is out of range is an error, even in a branch that is not taken.
        let mut first_of_index = None;
        for id in tree.syntax().expression_ids().rev() {
            if first_of_index.is_some_and(|first| id >= first) {
                continue;
            }
            match tree[id].kind {
                ExpressionKind::Index(_, index) => {
                    first_of_index = tree.syntax().parts(index).next()
                }
                ExpressionKind::Name => sites.extend(search.switch(id)),
                ExpressionKind::Binary(operator, left, right) if operator.is_comparison() => {
                    sites.extend(search.comparison(id, operator, left, right));
                    sites.extend(search.comparison(id, operator, right, left));
                }
                _ => {}
            }
        }
        Self(sites)
    }

    /// Gives what stands at each site for `values`.
    pub fn outcomes(&self, sketch: &Sketch, values: &Values) -> Vec<String> {
        let outcome = |site: &BranchSite| {
            let parameter = &sketch.parameters[site.parameter];
            let value = parameter.value(values);
            match site.replacement {
                BranchEdit::Value => format!("({})", parameter.shape.literal(value)),
                BranchEdit::Comparison {
                    operator,
                    literal,
                    is_literal_first,
                } => {
                    let holds = if is_literal_first {
                        operator.compare(literal, value[0] as f32)
                    } else {
                        operator.compare(value[0] as f32, literal)
                    };
                    (holds == Some(true)).to_string()
                }
            }
        };
        self.0.iter().map(outcome).collect()
    }

    /// Gives `code` with `outcomes` in the place of the sites.
    pub fn decide(&self, code: &ShaderCode, outcomes: &[String]) -> ShaderCode {
        if self.0.is_empty() {
            return code.clone();
        }
        let mut edits = Edits::default();
        for (site, outcome) in self.0.iter().zip(outcomes) {
            edits.rewrite(&code.tree, site.tokens.clone(), outcome);
        }
        code.with_tokens(edits.tokens(&code.tree))
    }
}

/// Gives the index in the sketch of each parameter that is one number, by the symbol of its uniform.
fn scalar_parameters(pass: &Pass, sketch: &Sketch) -> HashMap<SymbolId, usize> {
    let scalars = pass.feeds.iter().filter_map(|feed| {
        let FeedSource::Parameter(name) = &feed.source else {
            return None;
        };
        let symbol = pass.fragment.tree.global(&feed.uniform)?;
        let mut parameters = sketch.parameters.iter();
        let index = parameters.position(|each| each.name == *name)?;
        (feed.shape == Shape::vector(feed.shape.scalar, 1)).then_some((symbol, index))
    });
    scalars.collect()
}

struct BranchSearch<'a> {
    tree: &'a Tree,
    sketch: &'a Sketch,
    parameters: HashMap<SymbolId, usize>,
}

impl BranchSearch<'_> {
    /// Gives a site for the value of `name`, if it names a parameter.
    fn value(&self, name: ExpressionId) -> Option<(BranchSite, &Parameter)> {
        let expression = &self.tree[name];
        let ExpressionKind::Name = expression.kind else {
            return None;
        };
        let Meaning::Refers(symbol) = self.tree.meaning(expression.range.start) else {
            return None;
        };
        let parameter = *self.parameters.get(&symbol)?;
        let site = BranchSite {
            tokens: expression.range.clone(),
            parameter,
            replacement: BranchEdit::Value,
        };
        Some((site, &self.sketch.parameters[parameter]))
    }

    /// A bool is decided wherever it stands.
    fn switch(&self, name: ExpressionId) -> Option<BranchSite> {
        let (site, parameter) = self.value(name)?;
        (parameter.shape.scalar == Scalar::Bool).then_some(site)
    }

    /// Gives the site in `whole`, if `side` is a parameter that is compared with `other`.
    fn comparison(
        &self,
        whole: ExpressionId,
        operator: BinaryOperator,
        side: ExpressionId,
        other: ExpressionId,
    ) -> Option<BranchSite> {
        let (site, parameter) = self.value(side)?;
        let is_float_literal = self.tree[other].kind == ExpressionKind::Literal
            && *self.tree.type_of(other) == Type::vector(Scalar::Float, 1);
        match parameter.shape.scalar {
            Scalar::Int | Scalar::Uint if has_few_values(parameter) => Some(site),
            Scalar::Float if is_float_literal => Some(BranchSite {
                tokens: self.tree[whole].range.clone(),
                replacement: BranchEdit::Comparison {
                    operator,
                    literal: self.tree.value(other)?[0] as f32,
                    is_literal_first: other < side,
                },
                ..site
            }),
            _ => None,
        }
    }
}

fn has_few_values(parameter: &Parameter) -> bool {
    let range = parameter.range.as_ref();
    let steps = range.map(|range| range.end() - range.start());
    matches!(parameter.control, Control::Choice(_))
        || steps.is_some_and(|steps| steps <= MOST_STEPS)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing;

    const PARAMETERS: &str = "
        uniform float f; // = 0.5
        uniform int n; // = 3 in 1..8
        uniform int many; // = 3
        uniform bool b; // = true
    ";

    /// Gives the body of `main` once its branches are decided, without spaces.
    fn decided(body: &str) -> String {
        let sketch = testing::sketch(&format!("{PARAMETERS} void main() {{ {body} }}"));
        let branches = Branches::find(&sketch.passes[0], &sketch);
        let outcomes = branches.outcomes(&sketch, &Values::new());
        let tree = branches.decide(&sketch.passes[0].fragment, &outcomes).tree;
        let block = &tree[tree.definition("main").unwrap().body.unwrap()].range;
        let tokens = &tree.tokens()[block.start + 1..block.end - 1];
        tokens.iter().map(|token| token.text.as_str()).collect()
    }

    #[test]
    fn whole_comparisons_are_decided() {
        assert_eq!(
            decided("if (f > 0.0 && 0.5 > f || f <= .5 || 1.0 != f) return;"),
            "if(true&&false||true||true)return;"
        );
        assert_eq!(
            decided("for (int i = 0; i < n; i++) if (!b) return;"),
            "for(inti=0;i<(3);i++)if(!(true))return;"
        );
    }

    #[test]
    fn arithmetic_and_indices_are_left_alone() {
        for body in [
            "if(2.*f>0.5)return;",
            "if(f>0.5*f)return;",
            "if(1<n+1)return;",
            "if(1<many)return;",
            "vec2(1)[int(b)+int(n>2)+int(f>0.)];",
        ] {
            assert_eq!(decided(body), body);
        }
        assert_eq!(decided("vec2(b)[int(b)];"), "vec2((true))[int(b)];");
    }

    #[test]
    fn only_the_uniform_itself_is_decided() {
        assert_eq!(
            decided("{ float g, f = 1.; f > .7; } f > .7; struct S { bool b; } b; b.b;"),
            "{floatg,f=1.;f>.7;}false;structS{boolb;}b;b.b;"
        );
    }
}
