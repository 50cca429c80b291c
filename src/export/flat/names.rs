//! The names that a shader uses, as it is written and once its macros are expanded.

use crate::glsl::{Token, generated, may_declare};

pub struct Names([Vec<Token>; 2]);

impl Names {
    pub fn new(written: &str, expanded: &str) -> Self {
        Self([generated(written), generated(expanded)])
    }

    pub fn mentions(&self, name: &str) -> bool {
        self.0.iter().flatten().any(|token| token.is(name))
    }

    /// `name`, with a number after it if the shader has that name already.
    pub fn unused(&self, name: &str) -> String {
        // Two underscores in a row are reserved.
        let numbered = (2..).map(|number| format!("{}_{number}", name.trim_end_matches('_')));
        std::iter::once(name.to_owned())
            .chain(numbered)
            .find(|candidate| !self.mentions(candidate))
            .unwrap_or_default()
    }

    /// How many places may give `name` a meaning: declarations, parameters and fields.
    pub fn declarations_of(&self, name: &str) -> usize {
        let count = |tokens: &Vec<Token>| {
            let inner = 1..tokens.len().saturating_sub(1);
            inner
                .filter(|&index| tokens[index].is(name) && may_declare(tokens, index))
                .count()
        };
        self.0.iter().map(count).max().unwrap_or(0)
    }
}
