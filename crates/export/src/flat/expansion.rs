//! A shader with its macros and conditionals worked out: as text to port, and as code to compare.

use firebox_core::load::WrittenShader;
use firebox_core::rewrite::precision::without_precision;
use firebox_core::sketch::Language;
use firebox_glsl::diagnostic::Failure;
use firebox_glsl::{SourceFile, Span, Tree};
use smol_str::SmolStr;

use super::parsed::{ENTRY_CALL, ParsedText, entry_macro};

/// Gives the active code of `written`, on the lines that it had and with its comments.
pub fn text(written: &ParsedText) -> Result<String, Failure> {
    let source = &written.reader.files.sources[written.file];
    let expanded = &written.expanded;
    let mut verbatim = written.lexed.comments.clone();
    verbatim.extend(expanded.directives.iter().map(|directive| directive.span));
    verbatim.sort();
    let mut verbatim = verbatim.into_iter().peekable();

    let mut layout = Indentation {
        source,
        text: String::new(),
        reached: 0,
        follows_source: false,
        is_line_closed: false,
    };
    for token in &written.tree.tokens()[..written.code_length] {
        let span = token.span.unwrap_or(Span::new(written.file, 0..0));
        while let Some(earlier) = verbatim.next_if(|earlier| earlier.start < span.start) {
            layout.copy(earlier);
        }
        layout.write(&token.text, span);
    }
    verbatim.for_each(|span| layout.copy(span));

    let mut text = layout.text;
    if let Some(body) = entry_macro(&written.tree, &expanded.macros, &written.reader)? {
        let words: Vec<&str> = body.iter().map(|token| token.text.as_str()).collect();
        text += &format!("\n#define {ENTRY_CALL} {}", words.join(" "));
    }
    Ok(text + "\n")
}

/// Gives the tokens that a browser would compile, less what cannot change the picture.
pub fn code(exported: &mut WrittenShader<'_>, language: Language) -> Result<Vec<SmolStr>, Failure> {
    let expanded = exported.expand(0, language)?;
    let tree = Tree::parse(expanded.tokens, language.grammar());
    let entry = entry_macro(&tree, &expanded.macros, &exported.reader)?.unwrap_or_default();
    let mut words: Vec<SmolStr> = Vec::new();
    for token in without_precision(&tree).iter().chain(&entry) {
        // Renaming shortens `iResolution.xy.y`, except where a macro hides the second dot.
        if token.is(".") && words.ends_with(&[".".into(), "xy".into()]) {
            words.truncate(words.len() - 2);
        }
        words.push(token.text.clone());
    }
    Ok(words)
}

/// An `Indentation` writes pieces with the line breaks and indents that `source` has before them.
struct Indentation<'a> {
    source: &'a SourceFile,
    text: String,
    /// This is the furthest byte of the source that a piece stood for.
    reached: usize,
    /// This is set if the last piece was the source's own text up to `reached`.
    follows_source: bool,
    /// This is set if the last piece runs to the end of its line.
    is_line_closed: bool,
}

impl Indentation<'_> {
    /// Copies a comment or a directive.
    fn copy(&mut self, span: Span) {
        // A comment inside a directive has been copied with it.
        if span.range().start < self.reached {
            return;
        }
        let piece = &self.source.text[span.range()];
        self.is_line_closed |= piece.starts_with('#');
        self.write(piece, span);
        self.is_line_closed = !piece.starts_with("/*");
    }

    /// Writes `piece`, which stands for `span`.
    fn write(&mut self, piece: &str, span: Span) {
        let range = span.range();
        let is_as_written = self.source.text[range.clone()] == *piece;
        let touched_before = self.follows_source && is_as_written && range.start == self.reached;
        let needs_no_space =
            self.text.is_empty() || self.text.ends_with('(') || matches!(piece, ")" | "," | ";");
        let gap = self.source.text.get(self.reached..range.start);
        if let Some((earlier_lines, line)) = gap.and_then(|gap| gap.rsplit_once('\n')) {
            let has_blank = earlier_lines.contains("\n\n") || earlier_lines.ends_with('\n');
            self.text += if has_blank { "\n\n" } else { "\n" };
            self.text += &line[..line.len() - line.trim_start().len()];
        } else if self.is_line_closed {
            self.text.push('\n');
        } else if !touched_before && !needs_no_space {
            self.text.push(' ');
        }
        self.text += piece;
        self.follows_source = is_as_written && range.end > self.reached;
        self.reached = self.reached.max(range.end);
        self.is_line_closed = false;
    }
}
