//! What each stretch of a file is, for its colour and for what a click on it means.

use std::ops::Range;

use egui::Color32;
use firebox_glsl::{FileId, KEYWORDS, Span, Token, TokenKind, Type, is_builtin_function, lex};

use crate::ui::window::theme::TEXT;

/// A `Class` is the kind of a token or a comment.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Class {
    Comment,
    Directive,
    Keyword,
    Type,
    Number,
    /// This number differs from the file's.
    ChangedNumber,
    BuiltinFunction,
    Function,
    /// This names a variable or a macro.
    Name,
    /// This follows a dot.
    Field,
    Punctuation,
}

impl Class {
    /// Gives the colour that text of this class is drawn in.
    pub fn colour(self) -> Color32 {
        match self {
            Self::Comment => Color32::from_rgb(120, 128, 132),
            Self::Directive | Self::Keyword => Color32::from_rgb(205, 140, 220),
            Self::Type => Color32::from_rgb(95, 190, 200),
            Self::Number => Color32::from_rgb(235, 175, 115),
            Self::ChangedNumber => Color32::from_rgb(255, 120, 200),
            Self::BuiltinFunction => Color32::from_rgb(120, 170, 240),
            Self::Function => Color32::from_rgb(230, 215, 145),
            Self::Name | Self::Field => TEXT,
            Self::Punctuation => Color32::from_gray(170),
        }
    }
}

/// A `Colouring` holds the tokens and the comments of a file in order, each with its class.
#[derive(Default)]
pub struct Colouring(Vec<(Range<usize>, Class)>);

impl Colouring {
    /// Classifies the whole of `text`.
    pub fn of(text: &str) -> Self {
        let lexed = lex(text, FileId::default());
        let comment = |span: &Span| (span.range(), Class::Comment);
        let mut stretches: Vec<_> = lexed.comments.iter().map(comment).collect();
        for line in lexed.token_lines() {
            for (index, token) in line.iter().enumerate() {
                stretches.push((token.span.map_or(0..0, Span::range), class(line, index)));
            }
        }
        stretches.sort_by_key(|(bytes, _)| bytes.start);
        Self(stretches)
    }

    fn index_at(&self, byte: usize) -> Option<usize> {
        let index = self.0.partition_point(|(bytes, _)| bytes.end <= byte);
        self.0.get(index)?.0.contains(&byte).then_some(index)
    }

    /// Gives the class of the token or the comment at `byte`.
    pub fn class_at(&self, byte: usize) -> Option<Class> {
        Some(self.0[self.index_at(byte)?].1)
    }

    /// Gives the name at `byte`. For a field, it is the whole path up to there, such as `hit.normal.x`.
    pub fn path_at(&self, byte: usize) -> Option<Range<usize>> {
        let last = self.index_at(byte)?;
        let mut first = last;
        while self.0[first].1 == Class::Field {
            first = first.checked_sub(2)?;
        }
        (self.0[first].1 == Class::Name).then(|| self.0[first].0.start..self.0[last].0.end)
    }
}

fn class(line: &[Token], index: usize) -> Class {
    let token = &line[index];
    let is_called = line.get(index + 1).is_some_and(|next| next.is("("));
    match token.kind {
        _ if line[0].is("#") && index < 2 => Class::Directive,
        TokenKind::Number | TokenKind::Quoted => Class::Number,
        TokenKind::Punctuation | TokenKind::Stray => Class::Punctuation,
        TokenKind::Word if index > 0 && line[index - 1].is(".") => Class::Field,
        TokenKind::Word if token.is_any(&KEYWORDS) => Class::Keyword,
        TokenKind::Word if Type::builtin(&token.text).is_some() => Class::Type,
        TokenKind::Word if is_called && is_builtin_function(&token.text) => Class::BuiltinFunction,
        TokenKind::Word if is_called => Class::Function,
        // The name of a struct, before that of a variable.
        TokenKind::Word if line.get(index + 1).is_some_and(Token::is_word) => Class::Type,
        TokenKind::Word => Class::Name,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_click_on_a_field_means_its_whole_path_and_one_on_a_call_means_nothing() {
        let text = "Hit h = f(hit.normal.x, g().y); // note";
        let colouring = Colouring::of(text);
        let path = |part: &str| Some(&text[colouring.path_at(text.find(part).unwrap())?]);
        let expected = ["h", "hit.normal", "hit.normal.x"].map(Some);
        assert_eq!(["h =", "normal", "x,"].map(path), expected);
        assert_eq!(["Hit", "f(", "y)", "note"].map(path), [None; 4]);
    }
}
