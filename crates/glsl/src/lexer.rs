//! Splits text, as people paste it, into tokens and comments.

use std::ops::Range;

use smol_str::{SmolStr, SmolStrBuilder};

use super::token::{Token, TokenKind};
use crate::text::{is_invisible, is_line_break};
use crate::{FileId, Span};

const PUNCTUATION: &str = "()[]{}<>.,;:?!~+-*/%&|^=#";

/// A `Lexed` is one file as it is written, split into tokens, lines and comments.
#[derive(Debug, Default)]
pub struct Lexed {
    pub tokens: Vec<Token>,
    /// Each range holds the tokens of a line that has any. A continued line counts as one.
    pub lines: Vec<Range<usize>>,
    /// The comments are in order, and include their delimiters.
    pub comments: Vec<Span>,
    /// This is the start of a block comment that never ends.
    pub open_comment: Option<Span>,
    /// These are the bytes inside the code fence or script tag, or else all of them.
    pub body: Range<usize>,
}

impl Lexed {
    /// Gives the tokens of each line that has any.
    pub fn token_lines(&self) -> impl Iterator<Item = &[Token]> {
        self.lines.iter().map(|line| &self.tokens[line.clone()])
    }

    /// Says whether any of `words` is written, in active code or not.
    pub fn has_any(&self, words: &[&str]) -> bool {
        self.tokens.iter().any(|token| token.is_any(words))
    }

    /// Gives each line, and whether some `#if` encloses it. The others are active whatever is defined.
    pub fn lines_and_conditions(&self) -> impl Iterator<Item = (&[Token], bool)> {
        let mut depth = 0_usize;
        self.token_lines().map(move |line| {
            match line {
                [hash, name, ..] if hash.is("#") && name.is_any(&["if", "ifdef", "ifndef"]) => {
                    depth += 1;
                }
                [hash, name, ..] if hash.is("#") && name.is("endif") => {
                    depth = depth.saturating_sub(1);
                }
                _ => {}
            }
            (line, depth > 0)
        })
    }
}

/// Gives the tokens of code that firebox wrote.
pub fn generated(code: &str) -> Vec<Token> {
    generated_at(code, None)
}

/// Gives the tokens of code that firebox wrote on behalf of `span`, where errors in it will be shown.
pub fn generated_at(code: &str, span: Option<Span>) -> Vec<Token> {
    let mut tokens = lex(code, FileId::default()).tokens;
    for token in &mut tokens {
        token.span = span;
        token.spelled = None;
    }
    tokens
}

/// Splits the text of `file` into tokens and comments. It never fails.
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

/// Gives the code within one enclosing code fence or `<script>` tag.
pub fn enclosed_body(text: &str) -> Range<usize> {
    // DOS editors end a file with Ctrl-Z, and C programs with the string's zero.
    let blank = |c: char| c.is_whitespace() || is_invisible(c);
    let end = text
        .trim_end_matches(|c| blank(c) || matches!(c, '\0' | '\u{1A}'))
        .len();
    let start = end - text[..end].trim_start_matches(blank).len();
    let trimmed = &text[start..end];

    let is_fence = |c: &char| trimmed.starts_with(&c.to_string().repeat(3));
    if let Some(fence) = ['`', '~'].into_iter().find(is_fence) {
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
            let is_closed = closed >= opened && has(closed, "</script>");
            opened..if is_closed { closed } else { end }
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
        let mut line_start = 0;
        let mut spaced = false;
        loop {
            self.at = self.skip_joins(self.at);
            let rest = &self.text[self.at..];
            match rest.chars().next() {
                Some(c) if !is_line_break(c) && c.is_whitespace() => self.at += c.len_utf8(),
                Some('/') if self.second_char() == Some('/') => self.line_comment(),
                Some('/') if self.second_char() == Some('*') => self.block_comment(),
                Some(c) if !is_line_break(c) => {
                    let first = self.lexed.tokens.get(line_start);
                    let in_directive = first.is_some_and(|first| first.is("#"));
                    let token = self.token(c, spaced, in_directive);
                    self.lexed.tokens.push(token);
                    spaced = false;
                    continue;
                }
                line_break => {
                    let line = line_start..self.lexed.tokens.len();
                    line_start = line.end;
                    if !line.is_empty() {
                        self.lexed.lines.push(line);
                    }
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
            at = self.skip_continuations(at);
            match self.text[at..].chars().next() {
                Some(c) if is_invisible(c) => at += c.len_utf8(),
                _ => return at,
            }
        }
    }

    fn skip_continuations(&self, mut at: usize) -> usize {
        loop {
            at += match self.text.as_bytes()[at..] {
                [b'\\', b'\r', b'\n', ..] => 3,
                [b'\\', b'\n' | b'\r', ..] => 2,
                [b'\\'] => 1,
                _ => return at,
            };
        }
    }

    /// Gives the character after the next, which must be ASCII.
    fn second_char(&self) -> Option<char> {
        self.text[self.skip_joins(self.at + 1)..].chars().next()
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
        let inside = self.skip_joins(start + 1) + 1;
        // People put an invisible character between these two so as not to end the comment.
        let end = self.text[inside..]
            .match_indices('*')
            .find_map(|(star, _)| {
                let next = self.skip_continuations(inside + star + 1);
                self.text[next..].starts_with('/').then_some(next + 1)
            });
        if end.is_none() {
            self.lexed.open_comment = Some(Span::new(self.file, start..inside));
        }
        self.at = end.unwrap_or(self.text.len());
        let comment = Span::new(self.file, start..self.at);
        self.lexed.comments.push(comment);
    }

    fn token(&mut self, first: char, spaced: bool, in_directive: bool) -> Token {
        let start = self.at;
        let starts_number = first.is_ascii_digit()
            || (first == '.' && self.second_char().is_some_and(|c| c.is_ascii_digit()));
        let (kind, text) = if starts_number {
            (TokenKind::Number, self.take_while(continues_number))
        } else if is_word_char(first) {
            (TokenKind::Word, self.take_while(|_, c| is_word_char(c)))
        } else if PUNCTUATION.contains(first) {
            (TokenKind::Punctuation, self.take_while(continues_operator))
        } else {
            let rest = &self.text[start..];
            let (kind, length) = match quoted_length(rest, in_directive) {
                Some(length) => (TokenKind::Quoted, length),
                None => (TokenKind::Stray, first.len_utf8()),
            };
            self.at += length;
            (kind, rest[..length].into())
        };
        let span = Some(Span::new(self.file, start..self.at));
        Token {
            kind,
            text,
            span,
            spelled: span,
            macro_call: None,
            spaced,
        }
    }

    /// Takes ASCII characters while `accepts` likes each.
    fn take_while(&mut self, accepts: impl Fn(Taken, char) -> bool) -> SmolStr {
        let mut text = SmolStrBuilder::new();
        let mut taken = Taken::default();
        loop {
            let next = self.skip_joins(self.at);
            match self.text[next..].chars().next() {
                Some(c) if accepts(taken, c) => {
                    text.push(c);
                    taken.push(c);
                    self.at = next + 1;
                }
                _ => return text.finish(),
            }
        }
    }
}

/// `Taken` holds as much of an unfinished token as decides whether it goes on.
#[derive(Clone, Copy, Default)]
struct Taken {
    count: usize,
    second: char,
    last: char,
}

impl Taken {
    fn push(&mut self, c: char) {
        self.count += 1;
        self.last = c;
        if self.count == 2 {
            self.second = c;
        }
    }
}

fn is_word_char(c: char) -> bool {
    c.is_ascii_alphanumeric() || c == '_'
}

fn continues_number(taken: Taken, c: char) -> bool {
    let is_hexadecimal = matches!(taken.second, 'x' | 'X');
    let is_exponent_sign = matches!((taken.last, c), ('e' | 'E', '+' | '-')) && !is_hexadecimal;
    is_word_char(c) || c == '.' || is_exponent_sign
}

fn continues_operator(taken: Taken, c: char) -> bool {
    match taken.count {
        0 => true,
        1 if c == '=' => "<>=!+-*/%&|^".contains(taken.last),
        1 => c == taken.last && "<>+-&|^#".contains(c),
        // `<<=` and `>>=`
        2 => c == '=' && matches!(taken.last, '<' | '>'),
        _ => false,
    }
}

/// Gives the length of the quoted text that `rest` starts with, if it closes on its line.
fn quoted_length(rest: &str, in_directive: bool) -> Option<usize> {
    let is_quote = |&c: &char| c == '"' || (c == '\'' && in_directive);
    let quote = rest.chars().next().filter(is_quote)?;
    let length = rest[1..].find(|c| c == quote || is_line_break(c))?;
    rest[1 + length..].starts_with(quote).then_some(length + 2)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn words(text: &str) -> Vec<String> {
        let tokens = generated(text).into_iter();
        tokens.map(|token| token.text.to_string()).collect()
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
    fn a_line_may_be_continued_inside_any_token_or_delimiter() {
        let text = "a >>= .5e+1 ^^ 0xE+b++ /* c */ != d // e";
        for (at, _) in text.char_indices() {
            let continued = format!("{}\\\n{}", &text[..at], &text[at..]);
            assert_eq!(words(&continued), words(text), "{continued}");
        }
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
