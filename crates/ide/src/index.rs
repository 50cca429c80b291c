//! One shader, analysed: each pass as a tree of the code as it is written.

use std::cell::RefCell;
use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::rc::Rc;
use std::sync::Arc;

use firebox_core::World;
use firebox_core::files::{ReadSet, overlaid_path};
use firebox_core::hosts::common::{HostName, WrittenPass};
use firebox_core::load::{self, Options, Shader};
use firebox_core::sketch::Sketch;
use firebox_glsl::diagnostic::Diagnostic;
use firebox_glsl::preprocess::Expanded;
use firebox_glsl::{FileId, Lexed, Sources, Span, Token, Tree, generated, lex};

/// An `Index` is the analysis of one shader, from which each question about it is answered.
pub struct Index {
    /// This path is absolute, as are those of all its files.
    pub root: PathBuf,
    pub sources: Arc<Sources>,
    pub(super) read_set: ReadSet,
    /// Each file has the path that the editor knows it by.
    paths: HashMap<FileId, PathBuf>,
    pub(super) sketch: Option<Sketch>,
    pub(super) errors: Vec<Diagnostic>,
    pub(super) passes: Vec<IndexedPass>,
    lexed: RefCell<HashMap<FileId, Rc<Lexed>>>,
}

/// An `IndexedPass` is one pass as its author wrote it.
pub(super) struct IndexedPass {
    /// This holds the host's declarations, and then the pass's code with its macros expanded.
    pub tree: Tree,
    /// Its tokens have gone into the tree.
    pub expanded: Expanded,
    pub host_names: Vec<HostName>,
    /// A host with a language of its own lists the functions that it calls.
    pub entry_points: Option<&'static [&'static str]>,
}

impl Index {
    /// Analyses the shader at `root`. The texts in `options.unsaved` take the place of their files.
    pub(super) fn new(world: World<'_>, root: &Path, options: &Options) -> Self {
        let shader = Shader::File(root.to_owned());
        let analysis = load::analyse(world, &shader, options);
        let sources = analysis.sources;
        let path_of = |file: FileId| {
            let path = &sources[file].path;
            let open = overlaid_path(world.files, &options.unsaved, path);
            open.cloned().unwrap_or_else(|| world.files.tidy(path))
        };
        Self {
            root: root.to_owned(),
            paths: sources.ids().map(|file| (file, path_of(file))).collect(),
            sources,
            read_set: analysis.read_set,
            sketch: analysis.sketch,
            errors: analysis.errors,
            passes: analysis.written.into_iter().map(IndexedPass::new).collect(),
            lexed: RefCell::default(),
        }
    }

    /// Finds the file at `path`, if the shader reads it.
    pub(super) fn file(&self, path: &Path) -> Option<FileId> {
        self.sources.ids().find(|&file| self.paths[&file] == path)
    }

    /// Gives the path that the editor knows `file` by.
    pub fn path(&self, file: FileId) -> PathBuf {
        self.paths[&file].clone()
    }

    /// Finds the name in the `#include` of `from` through which `file` is read.
    pub fn include_leading_to(&self, mut file: FileId, from: FileId) -> Option<Span> {
        let includes = || self.passes.iter().flat_map(|pass| &pass.expanded.includes);
        // The first include of a file is in one that was opened earlier, so this ends.
        for _ in self.sources.ids() {
            let (name, _) = includes().find(|(_, included)| *included == file)?;
            if name.file == from {
                return Some(*name);
            }
            file = name.file;
        }
        None
    }

    /// Gives the tokens of `file` as it is written.
    pub(super) fn lexed(&self, file: FileId) -> Rc<Lexed> {
        let mut lexed = self.lexed.borrow_mut();
        let read = || Rc::new(lex(&self.sources[file].text, file));
        lexed.entry(file).or_insert_with(read).clone()
    }

    /// Lists the passes that have read `file`, from the last.
    pub(super) fn passes_with(&self, file: FileId) -> impl Iterator<Item = &IndexedPass> {
        let passes = self.passes.iter().rev();
        passes.filter(move |pass| pass.expanded.files.contains(&file))
    }

    /// Picks the pass to answer for `place`: the last in which that is active code, if there is one.
    pub(super) fn pass_at(&self, place: Span) -> Option<&IndexedPass> {
        self.passes_with(place.file)
            .find(|pass| pass.is_active(place))
            .or_else(|| self.passes_with(place.file).next())
    }

    /// Finds the word that `place` is in or just after.
    pub(super) fn word_at(&self, place: Span) -> Option<Word> {
        let lexed = self.lexed(place.file);
        let tokens = &lexed.tokens;
        let end = tokens.partition_point(|token| start_of(token) <= place.start);
        let is_there = |&index: &usize| {
            let token = &tokens[index];
            token.is_word() && token.span.is_some_and(|span| span.end >= place.start)
        };
        let index = (end.saturating_sub(2)..end).rfind(is_there)?;
        let span = tokens[index].span?;
        Some(Word { span, lexed, index })
    }
}

impl IndexedPass {
    fn new(mut pass: WrittenPass) -> Self {
        let names = pass.host_names.iter();
        let declarations: String = names.map(|name| name.declaration.clone() + ";").collect();
        // The last token gives the end of the text a place in any scope that is still open.
        let code = std::mem::take(&mut pass.expanded.tokens);
        let tokens = [generated(&declarations), code, generated(";")].concat();
        Self {
            tree: Tree::parse(tokens, pass.grammar),
            expanded: pass.expanded,
            host_names: pass.host_names,
            entry_points: pass.entry_points,
        }
    }

    /// Says whether this pass compiles the code at `place`.
    pub fn is_active(&self, place: Span) -> bool {
        !self.expanded.inactive.iter().any(|run| run.contains(place))
    }

    /// Finds what the host declares under `name`.
    pub fn host_name(&self, name: &str) -> Option<&HostName> {
        self.host_names.iter().find(|each| each.name == name)
    }

    /// Gives the index of the first token that is spelled at `span`.
    pub fn token_spelled_at(&self, span: Span) -> Option<usize> {
        let mut tokens = self.tree.tokens().iter();
        tokens.position(|token| token.spelled == Some(span))
    }

    /// Gives the index of the token that code typed at `place` would come before.
    pub fn position_of(&self, place: Span) -> usize {
        let tokens = self.tree.tokens();
        let written = |token: &Token| token.written().filter(|span| span.file == place.file);
        let after_earlier = tokens
            .iter()
            .rposition(|token| written(token).is_some_and(|span| span.end <= place.start));
        let first_written_from = |start: usize| {
            let found = (start..tokens.len()).find(|&index| written(&tokens[index]).is_some());
            found.unwrap_or(tokens.len() - 1)
        };
        // An include may lie between two tokens of the file, and what it declares is in scope after it.
        let skips_include = |earlier: usize| {
            let mut includes = self.expanded.includes.iter().map(|(name, _)| name);
            let from = written(&tokens[earlier]).map_or(0, |span| span.end);
            includes
                .any(|name| name.file == place.file && (from..place.start).contains(&name.start))
        };
        match after_earlier {
            Some(earlier) if skips_include(earlier) => first_written_from(earlier + 1),
            Some(earlier) => earlier + 1,
            None => first_written_from(0),
        }
    }
}

/// A `Word` is a name or a keyword of a file as it is written.
pub(super) struct Word {
    pub span: Span,
    lexed: Rc<Lexed>,
    /// This is its place among the file's tokens.
    index: usize,
}

impl Word {
    /// Gives its spelling.
    pub fn text(&self) -> &str {
        &self.lexed.tokens[self.index].text
    }

    /// Gives the tokens of its line.
    pub fn line(&self) -> &[Token] {
        let lines = &self.lexed.lines;
        let line = lines.partition_point(|line| line.end <= self.index);
        &self.lexed.tokens[lines[line].clone()]
    }

    /// Says whether it stands where a declaration has its name.
    pub fn follows_type(&self) -> bool {
        let not_types = [
            "return", "else", "case", "define", "ifdef", "ifndef", "if", "endif",
        ];
        let before = self.lexed.tokens[..self.index].last();
        before.is_some_and(|token| token.is_word() && !token.is_any(&not_types))
    }

    /// Says whether it follows a dot.
    pub fn is_selected(&self) -> bool {
        self.index > 0 && self.lexed.tokens[self.index - 1].is(".")
    }

    /// Gives the name of the macro that its line defines, if this is one of that macro's parameters.
    pub fn macro_of_parameter(&self) -> Option<&Token> {
        let [hash, define, name, open, rest @ ..] = self.line() else {
            return None;
        };
        let has_parameters = hash.is("#") && define.is("define") && open.is("(") && !open.spaced;
        let mut parameters = rest.iter().take_while(|token| !token.is(")"));
        let is_parameter = has_parameters && parameters.any(|each| each.is(self.text()));
        (is_parameter && name.span != Some(self.span)).then_some(name)
    }
}

/// Gives the tokens of a file that start before `place`.
pub(super) fn tokens_before(lexed: &Lexed, place: Span) -> &[Token] {
    let tokens = &lexed.tokens;
    &tokens[..tokens.partition_point(|token| start_of(token) < place.start)]
}

fn start_of(token: &Token) -> u32 {
    token.span.map_or(0, |span| span.start)
}
