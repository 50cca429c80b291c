//! A shader in one piece, with its tree, and what each word of its text is to that tree.

use std::collections::HashMap;
use std::ops::Range;
use std::path::Path;
use std::rc::Rc;

use firebox_core::files::{MemoryFiles, Reader};
use firebox_core::sketch::Language;
use firebox_glsl::diagnostic::{Failure, Faults};
use firebox_glsl::preprocess::{Expanded, Macros, PreprocessOptions, expand_after, preprocess};
use firebox_glsl::{FileId, Lexed, Meaning, SourceFile, Span, Token, Tree, generated};

/// This call is expanded to find the code of a shader whose `mainImage` is only a macro.
pub const ENTRY_CALL: &str = "mainImage(firebox_color, firebox_coord)";

/// The text has its includes in it already.
static NO_FILES: MemoryFiles = MemoryFiles::EMPTY;

/// A `ParsedText` is a shader in one piece, both as it is written and as a tree.
pub struct ParsedText {
    pub reader: Reader<'static>,
    pub file: FileId,
    /// This is the text as it is written, macros and inactive code included.
    pub lexed: Rc<Lexed>,
    /// Its tokens have gone into the tree.
    pub expanded: Expanded,
    /// Where `mainImage` is only a macro, a function after the code holds what a call comes to.
    pub tree: Tree,
    /// This many of the tree's tokens are the shader's own code.
    pub code_length: usize,
    /// There is one for each token of `lexed`.
    pub roles: Vec<Role>,
}

/// A `Role` says what a token of the written text is to the tree.
#[derive(Clone, Copy, PartialEq)]
pub enum Role {
    /// The tree has it, perhaps by way of a macro.
    Active(Meaning),
    MacroParameter,
    /// It is a macro's name, or a word in a directive, in inactive code or in a macro that is never used.
    Inactive,
}

impl ParsedText {
    /// Preprocesses and parses `text`, which has no includes.
    pub fn new(
        path: &Path,
        text: String,
        options: &PreprocessOptions,
        language: Language,
    ) -> Result<Self, Failure> {
        let mut reader = Reader::new(&NO_FILES);
        let file = reader.files.sources.add(SourceFile::new(path, text));
        let mut expanded = preprocess(&mut reader, &[file], options, &mut Faults::default())?;
        let mut tree = Tree::parse(std::mem::take(&mut expanded.tokens), language.grammar());
        let code_length = tree.tokens().len();
        if let Some(call) = entry_macro(&tree, &expanded.macros, &reader)? {
            let heading =
                generated("void firebox_entry(out vec4 firebox_color, vec2 firebox_coord) {");
            let tokens = [tree.tokens(), &heading, &call, &generated("; }")].concat();
            tree = Tree::parse(tokens, language.grammar());
        }
        let lexed = reader.lexed(file);
        Ok(Self {
            roles: roles(&lexed, &tree),
            reader,
            file,
            lexed,
            expanded,
            tree,
            code_length,
        })
    }

    /// Gives the shader as it is written.
    pub fn text(&self) -> &str {
        &self.reader.files.sources[self.file].text
    }

    /// Finds the bytes that gave some tokens of the tree, with the whole of any macro call among them.
    pub fn bytes(&self, tokens: Range<usize>) -> Range<usize> {
        bytes(&self.tree.tokens()[tokens])
    }
}

/// Expands a call of `mainImage`, in a shader where that is only a macro.
pub fn entry_macro(
    tree: &Tree,
    macros: &Macros,
    reader: &Reader,
) -> Result<Option<Vec<Token>>, Failure> {
    if !macros.has("mainImage") || tree.definition("mainImage").is_some() {
        return Ok(None);
    }
    expand_after(generated(ENTRY_CALL), macros, &reader.files.sources).map(Some)
}

/// Finds the bytes that `tokens` were written in.
pub fn bytes(tokens: &[Token]) -> Range<usize> {
    let ranges = || tokens.iter().filter_map(Token::written).map(Span::range);
    let start = ranges().map(|range| range.start).min().unwrap_or(0);
    start..ranges().map(|range| range.end).max().unwrap_or(0)
}

fn roles(lexed: &Lexed, tree: &Tree) -> Vec<Role> {
    let mut meanings: HashMap<Span, Meaning> = HashMap::new();
    for (index, token) in tree.tokens().iter().enumerate() {
        if let Some(spelled) = token.spelled {
            meanings.entry(spelled).or_insert(tree.meaning(index));
        }
    }
    let mut roles = Vec::with_capacity(lexed.tokens.len());
    for line in lexed.token_lines() {
        let parameters = macro_parameters(line);
        for (index, token) in line.iter().enumerate() {
            let is_namesake = |name: &Token| name.is_word() && name.text == token.text;
            let is_parameter = index > 2 && parameters.iter().any(is_namesake);
            roles.push(match token.span.and_then(|span| meanings.get(&span)) {
                Some(&meaning) => Role::Active(meaning),
                None if is_parameter => Role::MacroParameter,
                None => Role::Inactive,
            });
        }
    }
    roles
}

/// Gives what is between the brackets of `#define name(...)`, if the line is that.
fn macro_parameters(line: &[Token]) -> &[Token] {
    match line {
        [hash, define, _, open, rest @ ..]
            if hash.is("#") && define.is("define") && open.is("(") && !open.spaced =>
        {
            rest.split(|token| token.is(")")).next().unwrap_or_default()
        }
        _ => &[],
    }
}
