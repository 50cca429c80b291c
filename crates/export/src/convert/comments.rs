//! Finds the comments and blank lines round a stretch of code. The tree has none, so they come from the text.

use std::collections::{HashMap, HashSet};
use std::rc::Rc;

use firebox_core::sketch::Sketch;
use firebox_glsl::text::is_line_break;
use firebox_glsl::{FileId, Lexed, Sources, Span, Token, lex};

use crate::module::{Block, Stmt};

/// `Comments` hands out each comment of a sketch's files once.
pub(super) struct Comments<'a> {
    sources: &'a Sources,
    lexed: HashMap<FileId, Rc<Lexed>>,
    taken: HashSet<Span>,
}

impl<'a> Comments<'a> {
    /// Starts with the comments that only firebox reads already taken.
    pub fn new(sketch: &'a Sketch) -> Self {
        let mut comments = Self {
            sources: &sketch.sources,
            lexed: HashMap::new(),
            taken: sketch
                .presets
                .iter()
                .filter_map(|preset| preset.span)
                .collect(),
        };
        // The comment after a parameter has become its control's value and description.
        for name in sketch
            .parameters
            .iter()
            .filter_map(|parameter| parameter.span)
        {
            let line_end = sketch.sources[name.file].line_end(name.range().end);
            comments.take_between(name.file, name.end, line_end as u32);
        }
        comments
    }

    /// Takes the comments at the top of `file`. The last stays, if it stands directly above a function or a struct.
    pub fn take_header(&mut self, file: FileId) -> Block {
        let lexed = self.lexed(file);
        let Some(first) = lexed.tokens.first().and_then(|token| token.span) else {
            return Vec::new();
        };
        let mut end = first.start;
        if !lexed.tokens[0].is_any(&["#", "precision", "uniform", "shader_type"]) {
            let above = lexed
                .comments
                .iter()
                .rev()
                .filter(|comment| comment.end <= first.start);
            for comment in above {
                if self.last_blank_line(file, comment.end, end).is_some() {
                    break;
                }
                end = comment.start;
            }
        }
        self.take_between(file, 0, end)
    }

    /// Takes the comments and blank lines above the code at `span`.
    pub fn take_above(&mut self, span: Span) -> Block {
        let lexed = self.lexed(span.file);
        let before = lexed
            .tokens
            .partition_point(|token| start_of(token) < span.start);
        let mut start = 0;
        for line in lexed.lines[..lexed.lines.partition_point(|line| line.start < before)]
            .iter()
            .rev()
        {
            let tokens = &lexed.tokens[line.start..line.end.min(before)];
            let end = tokens
                .last()
                .and_then(|token| token.span)
                .map_or(0, |span| span.end);
            // What stands above one of these may be about code that is not active.
            let ends_branch = tokens
                .get(1)
                .is_some_and(|name| name.is_any(&["else", "elif", "endif"]));
            if tokens[0].is("#") {
                self.take_at_end(Span {
                    start: end,
                    end,
                    ..span
                });
            }
            if !tokens[0].is("#") || ends_branch {
                start = end;
                break;
            }
        }
        self.take_between(span.file, start, span.start)
    }

    /// Takes the comments and blank lines above the directive that `span` is in.
    pub fn take_above_directive(&mut self, span: Span) -> Block {
        let lexed = self.lexed(span.file);
        let before = &lexed.tokens[..lexed
            .tokens
            .partition_point(|token| start_of(token) < span.start)];
        let hash = before
            .iter()
            .rfind(|token| token.is("#"))
            .and_then(|token| token.span);
        self.take_above(hash.unwrap_or(span))
    }

    /// Takes the comments inside `span`, as lines to stand above it.
    pub fn take_inside(&mut self, span: Span) -> Block {
        let mut lines = self.take_between(span.file, span.start, span.end);
        lines.retain(|line| !matches!(line, Stmt::Blank));
        lines
    }

    /// Takes the comments that follow `span` on its last line, unless more code stands between.
    pub fn take_at_end(&mut self, span: Span) -> Block {
        let lexed = self.lexed(span.file);
        let mut reached = span.end;
        let mut lines = Vec::new();
        for &comment in
            &lexed.comments[lexed.comments.partition_point(|each| each.start < span.end)..]
        {
            let between = self.text(span.file, reached, comment.start);
            if between.contains(is_line_break) || !between.trim().is_empty() {
                break;
            }
            reached = comment.end;
            lines.extend(self.take(comment));
        }
        if let Some(Stmt::Comment(text)) = lines.first() {
            lines[0] = Stmt::EndComment(text.clone());
        }
        lines
    }

    fn take_between(&mut self, file: FileId, start: u32, end: u32) -> Block {
        let lexed = self.lexed(file);
        let later = &lexed.comments[lexed
            .comments
            .partition_point(|comment| comment.start < start)..];
        let mut reached = start;
        let mut lines = Vec::new();
        for &comment in later.iter().take_while(|comment| comment.end <= end) {
            lines.extend(self.take_blank(file, reached, comment.start));
            lines.extend(self.take(comment));
            reached = comment.end;
        }
        lines.extend(self.take_blank(file, reached, end));
        lines
    }

    /// Takes the last blank line of a stretch. It is known by the empty span where it ends.
    fn take_blank(&mut self, file: FileId, start: u32, end: u32) -> Option<Stmt> {
        let offset = self.last_blank_line(file, start, end)?;
        self.taken
            .insert(Span::new(file, offset..offset))
            .then_some(Stmt::Blank)
    }

    fn take(&mut self, comment: Span) -> Block {
        if !self.taken.insert(comment) {
            return Vec::new();
        }
        let text = self.sources.text(comment);
        let inside = match text.strip_prefix("/*") {
            Some(rest) => rest.strip_suffix("*/").unwrap_or(rest).trim_end(),
            None => text.get(2..).unwrap_or_default(),
        };
        // A header of JSON, or the name of a host, would make the export look like the original's kind of file.
        let words: Vec<&str> = inside.split_whitespace().take(3).collect();
        let is_json =
            inside.trim_start().starts_with('{') && inside.ends_with('}') && inside.contains("\":");
        if is_json || matches!(words[..], ["host" | "host:", _]) {
            return Vec::new();
        }
        let inside = inside.replace("\r\n", "\n");
        let lines = inside.trim_start_matches('\n').split(is_line_break);
        lines.map(|line| Stmt::Comment(safe_line(line))).collect()
    }

    fn last_blank_line(&self, file: FileId, start: u32, end: u32) -> Option<usize> {
        let source = &self.sources[file];
        let between = source.line_number(start as usize) + 1..source.line_number(end as usize);
        let mut lines = between.rev().filter_map(|number| source.line_bytes(number));
        lines
            .find(|line| source.text[line.clone()].trim().is_empty())
            .map(|line| line.end)
    }

    fn text(&self, file: FileId, start: u32, end: u32) -> &'a str {
        &self.sources[file].text[start as usize..end.max(start) as usize]
    }

    fn lexed(&mut self, file: FileId) -> Rc<Lexed> {
        let text = &self.sources[file].text;
        self.lexed
            .entry(file)
            .or_insert_with(|| Rc::new(lex(text, file)))
            .clone()
    }
}

/// Makes `text` fit in a `//` comment of any language. No character may end the line, or continue it.
pub fn safe_line(text: &str) -> String {
    let ends_line = |c: char| (c.is_control() && c != '\t') || is_line_break(c);
    let line = text.replace(ends_line, " ");
    line.trim_end_matches(|c: char| c == '\\' || c.is_whitespace())
        .to_owned()
}

fn start_of(token: &Token) -> u32 {
    token.span.map_or(0, |span| span.start)
}
