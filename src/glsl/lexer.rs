//! Splits text, as people paste it, into tokens and comments.

use std::ops::Range;

use smol_str::SmolStrBuilder;

use super::{Token, TokenKind};
use crate::base::text::{is_invisible, is_line_break};
use crate::base::{FileId, Span};

/// Longest first, so that the first match is the right one.
const LONG_OPERATORS: [&str; 22] = [
    "<<=", ">>=", "++", "--", "<<", ">>", "<=", ">=", "==", "!=", "&&", "||", "^^", "+=", "-=",
    "*=", "/=", "%=", "&=", "^=", "|=", "##",
];
const PUNCTUATION: &str = "()[]{}<>.,;:?!~+-*/%&|^=#";

#[derive(Debug, Default)]
pub struct Lexed {
    pub tokens: Vec<Token>,
    /// The tokens of each line that has any. A continued line counts as one.
    pub lines: Vec<Range<usize>>,
    /// With their delimiters, in order.
    pub comments: Vec<Span>,
    /// The start of a block comment that never ends.
    pub open_comment: Option<Span>,
    /// The bytes inside the code fence or script tag, or else all of them.
    pub body: Range<usize>,
}

pub fn lex(text: &str, file: FileId) -> Lexed {
    let body = enclosed_body(text);
    let mut lexer = Lexer {
        text: &text[..body.end],
        at: body.start,
        file,
        lexed: Lexed {
            body,
            ..Lexed::default()
        },
    };
    lexer.run();
    lexer.lexed
}

/// The code within one enclosing code fence or `<script>` tag.
pub fn enclosed_body(text: &str) -> Range<usize> {
    // DOS editors end a file with Ctrl-Z, and C programs with the string's zero.
    let blank = |c: char| c.is_whitespace() || is_invisible(c);
    let end = text
        .trim_end_matches(|c| blank(c) || matches!(c, '\0' | '\u{1A}'))
        .len();
    let start = end - text[..end].trim_start_matches(blank).len();
    let trimmed = &text[start..end];

    if let Some(fence) = ['`', '~']
        .into_iter()
        .find(|&c| trimmed.starts_with(&c.to_string().repeat(3)))
    {
        let opened = start + trimmed.find(is_line_break).unwrap_or(trimmed.len());
        return opened..opened + text[opened..end].trim_end_matches(fence).len();
    }
    let has = |at: usize, tag: &str| {
        text.get(at..at + tag.len())
            .is_some_and(|found| found.eq_ignore_ascii_case(tag))
    };
    match trimmed.find('>') {
        Some(tag_end) if has(start, "<script") => {
            let opened = start + tag_end + 1;
            let closed = end.saturating_sub("</script>".len());
            opened..if closed >= opened && has(closed, "</script>") {
                closed
            } else {
                end
            }
        }
        _ => 0..end,
    }
}

struct Lexer<'a> {
    text: &'a str,
    at: usize,
    file: FileId,
    lexed: Lexed,
}

impl Lexer<'_> {
    fn run(&mut self) {
        let (mut line_start, mut spaced) = (0, false);
        loop {
            self.at = self.skip_joins(self.at);
            let rest = &self.text[self.at..];
            match rest.chars().next() {
                Some(c) if !is_line_break(c) && c.is_whitespace() => self.at += c.len_utf8(),
                Some('/') if rest.starts_with("//") => self.line_comment(),
                Some('/') if rest.starts_with("/*") => self.block_comment(),
                Some(c) if !is_line_break(c) => {
                    let in_directive = self
                        .lexed
                        .tokens
                        .get(line_start)
                        .is_some_and(|first| first.is("#"));
                    let token = self.token(c, spaced, in_directive);
                    self.lexed.tokens.push(token);
                    spaced = false;
                    continue;
                }
                line_break => {
                    let line = line_start..self.lexed.tokens.len();
                    line_start = line.end;
                    self.lexed.lines.extend((!line.is_empty()).then_some(line));
                    let Some(c) = line_break else { return };
                    self.at += c.len_utf8();
                }
            }
            spaced = true;
        }
    }

    /// Steps over what joins its neighbours: continued lines and invisible characters.
    fn skip_joins(&self, mut at: usize) -> usize {
        loop {
            let rest = &self.text[at..];
            at += match rest.as_bytes() {
                [b'\\', b'\r', b'\n', ..] => 3,
                [b'\\', b'\n' | b'\r', ..] => 2,
                [b'\\'] => 1,
                _ => match rest.chars().next() {
                    Some(c) if is_invisible(c) => c.len_utf8(),
                    _ => return at,
                },
            };
        }
    }

    fn line_comment(&mut self) {
        let start = self.at;
        loop {
            self.at += self.text[self.at..]
                .find(is_line_break)
                .unwrap_or(self.text.len() - self.at);
            // In Shift JIS and Big5 a backslash can be the second byte of a character.
            let continued = self.text[..self.at]
                .strip_suffix('\\')
                .is_some_and(|before| before.ends_with(|c: char| c.is_ascii()));
            let next = if continued {
                self.skip_joins(self.at - 1)
            } else {
                self.at
            };
            if next <= self.at {
                break;
            }
            self.at = next;
        }
        self.lexed
            .comments
            .push(Span::new(self.file, start..self.at));
    }

    fn block_comment(&mut self) {
        let start = self.at;
        match self.text[start + 2..].find("*/") {
            Some(length) => self.at += length + 4,
            None => {
                self.at = self.text.len();
                self.lexed.open_comment = Some(Span::new(self.file, start..start + 2));
            }
        }
        self.lexed
            .comments
            .push(Span::new(self.file, start..self.at));
    }

    fn token(&mut self, first: char, spaced: bool, in_directive: bool) -> Token {
        let start = self.at;
        let rest = &self.text[start..];
        let in_word = |c: char| c.is_ascii_alphanumeric() || c == '_';
        let starts_number = rest
            .strip_prefix('.')
            .unwrap_or(rest)
            .starts_with(|c: char| c.is_ascii_digit());

        let (kind, text) = if starts_number {
            let decimal = !rest.starts_with("0x") && !rest.starts_with("0X");
            let exponent_sign = |last: char, c: char| {
                decimal && matches!(last, 'e' | 'E') && matches!(c, '+' | '-')
            };
            (
                TokenKind::Number,
                self.take_while(|last, c| in_word(c) || c == '.' || exponent_sign(last, c)),
            )
        } else if in_word(first) {
            (TokenKind::Word, self.take_while(|_, c| in_word(c)))
        } else {
            let (kind, length) = if let Some(operator) = LONG_OPERATORS
                .iter()
                .find(|operator| rest.starts_with(**operator))
            {
                (TokenKind::Punctuation, operator.len())
            } else if PUNCTUATION.contains(first) {
                (TokenKind::Punctuation, 1)
            } else if let Some(length) = quoted_length(rest, in_directive) {
                (TokenKind::Quoted, length)
            } else {
                (TokenKind::Stray, first.len_utf8())
            };
            self.at += length;
            (kind, rest[..length].into())
        };
        Token {
            kind,
            text,
            span: Some(Span::new(self.file, start..self.at)),
            spaced,
        }
    }

    /// Takes characters while `accepts` likes each, given the one before it.
    fn take_while(&mut self, accepts: impl Fn(char, char) -> bool) -> smol_str::SmolStr {
        let (mut text, mut last) = (SmolStrBuilder::new(), ' ');
        loop {
            let next = self.skip_joins(self.at);
            match self.text[next..].chars().next() {
                Some(c) if accepts(last, c) => {
                    text.push(c);
                    (last, self.at) = (c, next + 1);
                }
                _ => return text.finish(),
            }
        }
    }
}

/// The length of the quoted text that `rest` starts with, if it closes on its line.
fn quoted_length(rest: &str, in_directive: bool) -> Option<usize> {
    let quote = rest
        .chars()
        .next()
        .filter(|&c| c == '"' || (c == '\'' && in_directive))?;
    let length = rest[1..].find(|c| c == quote || is_line_break(c))?;
    rest[1 + length..].starts_with(quote).then_some(length + 2)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn words(text: &str) -> Vec<String> {
        lex(text, FileId::default())
            .tokens
            .iter()
            .map(|token| token.text.to_string())
            .collect()
    }

    #[test]
    fn numbers_and_operators_are_taken_whole() {
        assert_eq!(
            words("a<<=1.e-3+.5-0xE+1u"),
            ["a", "<<=", "1.e-3", "+", ".5", "-", "0xE", "+", "1u"]
        );
    }

    #[test]
    fn pasted_spaces_separate_and_invisible_characters_join() {
        assert_eq!(words("flo\u{200B}at\u{A0}x\\\r\ny"), ["float", "xy"]);
        assert_eq!(words("x \\\n"), ["x"]);
    }

    #[test]
    fn a_backslash_continues_a_comment_unless_it_is_half_a_character() {
        assert_eq!(words("// a \\\nb\nc"), ["c"]);
        assert_eq!(words("// \u{2022}\\\nb\nc"), ["b", "c"]);
    }

    #[test]
    fn one_enclosure_is_dropped() {
        assert_eq!(words("\n```glsl\rx\r```\n"), ["x"]);
        assert_eq!(words("<SCRIPT type=\"a\">x</script>\n"), ["x"]);
    }

    #[test]
    fn a_quoted_path_hides_its_slashes() {
        assert_eq!(
            words("#iChannel0 'file://a.png' // b"),
            ["#", "iChannel0", "'file://a.png'"]
        );
    }
}
