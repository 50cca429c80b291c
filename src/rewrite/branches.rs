//! Decides, before compiling, the branches that depend on parameters alone.
//!
//! A software renderer runs both sides of every `if`, and any driver unrolls a loop better when it
//! knows the count. Only comparisons are touched: a number that took part in arithmetic could be
//! folded with different rounding, which a chaotic hash would turn into a different picture.

use std::collections::BTreeMap;
use std::ops::Range;

use crate::glsl::{Scalar, Shape, Splices, Token, TokenKind, generated_at, may_declare};
use crate::sketch::{Code, Control, FeedSource, Parameter, Pass, Sketch, Values};

/// Each value of an int is a program of its own, so one with more values than this stays a uniform.
const MOST_STEPS: f64 = 16.0;

/// Each with what it becomes when its sides change places.
const COMPARISONS: [(&str, &str); 6] = [
    ("==", "=="),
    ("!=", "!="),
    ("<", ">"),
    ("<=", ">="),
    (">", "<"),
    (">=", "<="),
];
/// What can stand next to a whole comparison.
const BOUNDS: [&str; 8] = ["(", ")", ";", "?", "&&", "||", "=", "return"];

#[derive(Default)]
pub struct Branches(Vec<Site>);

struct Site {
    tokens: Range<usize>,
    parameter: usize,
    /// For `x < 0.5` and the like, which then has only two outcomes however a slider moves.
    test: Option<(&'static str, f32)>,
}

impl Branches {
    pub fn find(pass: &Pass, sketch: &Sketch) -> Self {
        let tokens = &pass.fragment.tokens;
        let scalars = pass
            .feeds
            .iter()
            .filter(|feed| feed.shape == Shape::vector(feed.shape.scalar, 1));
        let named = scalars.filter_map(|feed| match &feed.source {
            FeedSource::Parameter(name) => Some((feed.uniform.as_str(), (name, Vec::new()))),
            _ => None,
        });
        let mut mentions: BTreeMap<&str, (&String, Vec<usize>)> = named.collect();
        for index in 1..tokens.len().saturating_sub(1) {
            if let Some((_, places)) = mentions
                .get_mut(tokens[index].text.as_str())
                .filter(|_| !tokens[index - 1].is("."))
            {
                places.push(index);
            }
        }
        let mut sites = Vec::new();
        for (name, places) in mentions.into_values() {
            let (declarations, uses): (Vec<usize>, Vec<usize>) = places
                .into_iter()
                .partition(|&index| may_declare(tokens, index));
            // A second declaration may hide the uniform.
            if let (Some(parameter), 1) = (
                sketch
                    .parameters
                    .iter()
                    .position(|parameter| parameter.name == *name),
                declarations.len(),
            ) {
                sites.extend(uses.into_iter().filter_map(|index| {
                    site(tokens, index, parameter, &sketch.parameters[parameter])
                }));
            }
        }
        Self(sites)
    }

    /// What stands at each site for `values`.
    pub fn outcomes(&self, sketch: &Sketch, values: &Values) -> Vec<String> {
        let outcome = |site: &Site| {
            let parameter = &sketch.parameters[site.parameter];
            let value = parameter.value(values);
            let Some((operator, other)) = site.test else {
                return format!("({})", parameter.shape.literal(value));
            };
            let value = value[0] as f32;
            let holds = match operator {
                "==" => value == other,
                "!=" => value != other,
                "<" => value < other,
                "<=" => value <= other,
                ">" => value > other,
                _ => value >= other,
            };
            holds.to_string()
        };
        self.0.iter().map(outcome).collect()
    }

    pub fn decide(&self, code: &Code, outcomes: &[String]) -> Code {
        let mut splices = Splices::default();
        for (site, outcome) in self.0.iter().zip(outcomes) {
            splices.replace(
                site.tokens.clone(),
                generated_at(outcome, code.tokens[site.tokens.start].span),
            );
        }
        Code {
            language: code.language,
            extensions: code.extensions.clone(),
            tokens: splices.apply(&code.tokens),
        }
    }
}

fn site(tokens: &[Token], index: usize, number: usize, parameter: &Parameter) -> Option<Site> {
    let at = |offset: isize| tokens.get(index.checked_add_signed(offset)?);
    let is_bound = |offset: isize| at(offset).is_some_and(|token| token.is_any(&BOUNDS));
    let alone = Site {
        tokens: index..index + 1,
        parameter: number,
        test: None,
    };
    if parameter.shape.scalar == Scalar::Bool {
        return Some(alone);
    }
    // 1 when the operator follows the name, and -1 when it comes before.
    let (side, (operator, mirrored)) = [1, -1].into_iter().find_map(|side| {
        let operator = COMPARISONS
            .into_iter()
            .find(|(operator, _)| at(side).is_some_and(|token| token.is(operator)))?;
        is_bound(-side).then_some((side, operator))
    })?;
    let literal = at(2 * side).filter(|token| {
        token.kind == TokenKind::Number && token.text.contains('.') && is_bound(3 * side)
    });
    let has_few_values = matches!(parameter.control, Control::Choice(_))
        || parameter
            .range
            .as_ref()
            .is_some_and(|range| range.end() - range.start() <= MOST_STEPS);
    match (parameter.shape.scalar, literal) {
        (Scalar::Float, Some(literal)) => {
            let (tokens, operator) = if side == 1 {
                (index..index + 3, operator)
            } else {
                (index - 2..index + 1, mirrored)
            };
            Some(Site {
                tokens,
                test: Some((operator, literal.text.parse().ok()?)),
                ..alone
            })
        }
        (Scalar::Int | Scalar::Uint, _) if has_few_values => Some(alone),
        _ => None,
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::load::{self, Shader};

    fn decided(body: &str) -> String {
        let text = format!(
            "uniform float f; // = 0.5\nuniform int n; // = 3 in 1..8\nuniform int many; // = 3\nuniform bool b; // = true\nvoid main() {{ {body} }}"
        );
        let sketch = load::load(
            &Shader::Text {
                name: "t".into(),
                text: text.into(),
            },
            &Default::default(),
            &mut Default::default(),
        )
        .outcome
        .unwrap();
        let branches = Branches::find(&sketch.passes[0], &sketch);
        let code = branches.decide(
            &sketch.passes[0].fragment,
            &branches.outcomes(&sketch, &Values::new()),
        );
        let text: String = code
            .tokens
            .iter()
            .map(|token| token.text.as_str())
            .collect();
        text.split_once("main(){")
            .unwrap()
            .1
            .strip_suffix('}')
            .unwrap()
            .to_owned()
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
    fn arithmetic_and_hidden_names_are_left_alone() {
        for body in [
            "if(2.*f>0.5)return;",
            "if(f>0.5*f)return;",
            "if(1<n+1)return;",
            "if(1<many)return;",
        ] {
            assert_eq!(decided(body), body);
        }
        assert_eq!(
            decided("float g, f = 1.; if (f > 0.7) return;"),
            "floatg,f=1.;if(f>0.7)return;"
        );
    }
}
