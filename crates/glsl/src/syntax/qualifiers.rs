//! The rules for what stands before a declaration's type.

use std::ops::Range;

use super::nodes::{Expected, LayoutItem, LayoutQualifier};
use super::parser::Parser;
use crate::grammar::Grammar;

/// Qualifiers are the keywords and layouts that have been read for a declaration to come.
pub(super) struct Qualifiers {
    pub range: Range<usize>,
    pub keywords: Vec<usize>,
    pub layouts: Vec<LayoutQualifier>,
}

impl Parser<'_> {
    /// Gives the index after the qualifier at `index`, if it is one.
    pub(super) fn qualifier_end(&self, index: usize) -> Option<usize> {
        let next = index + 1;
        let is_qualifier = match self.text(index) {
            "const" | "uniform" | "varying" | "in" | "out" | "inout" => true,
            "highp" | "mediump" | "lowp" => true,
            "layout" if self.text(next) == "(" => {
                return self.bracket_end(next).filter(|&end| self.is_word(end));
            }
            "invariant" if self.grammar != Grammar::Gdshader => self.is_word(next),
            // Some language leaves each of these free, so it counts only before a whole declaration.
            "attribute" | "flat" | "smooth" | "noperspective" | "centroid" | "sample" | "patch"
            | "precise" | "buffer" | "shared" | "coherent" | "volatile" | "restrict"
            | "readonly" | "writeonly" | "instance" | "global" => {
                let after = self.after_lengths(next + 1);
                let is_layout = self.text(next) == "layout";
                self.is_word(next) && (self.is_word(after) || self.text(after) == "{" || is_layout)
            }
            _ => false,
        };
        is_qualifier.then_some(next)
    }

    /// Reads any qualifiers and layouts.
    pub(super) fn qualifiers(&mut self) -> Qualifiers {
        let start = self.at;
        let mut keywords = Vec::new();
        let mut layouts = Vec::new();
        while let Some(end) = self.qualifier_end(self.at) {
            if self.peek() == "layout" {
                layouts.push(self.layout(end));
            } else {
                keywords.push(self.at);
                self.at = end;
            }
        }
        Qualifiers {
            range: start..self.at,
            keywords,
            layouts,
        }
    }

    /// Says whether `qualifiers`, which have just been read, start no declaration.
    pub(super) fn qualifies_existing_names(&self, qualifiers: &Qualifiers) -> bool {
        let range = &qualifiers.range;
        let is_invariant = range.len() == 1 && self.text(range.start) == "invariant";
        (is_invariant && matches!(self.text(self.at + 1), ";" | ","))
            || (!qualifiers.layouts.is_empty() && self.peek() == ";")
    }

    /// The next tokens are `layout` and its bracket, which closes just before `end`.
    fn layout(&mut self, end: usize) -> LayoutQualifier {
        let start = self.at;
        self.at += 2;
        let mut items = Vec::new();
        while let Some(name) = self.name() {
            let value = self.take("=").then(|| self.assignment());
            let range = name..self.at;
            items.push(LayoutItem { range, value });
            if !self.take(",") {
                break;
            }
        }
        if self.at + 1 != end {
            self.error(Expected::Token(")"));
        }
        self.at = self.at.max(end);
        let range = start..self.at;
        LayoutQualifier { range, items }
    }
}
