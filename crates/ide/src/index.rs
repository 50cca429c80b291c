//! One shader, analysed: each pass as a tree of the code as it is written.

use std::cell::RefCell;
use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::rc::Rc;
use std::sync::Arc;

use firebox_core::World;
use firebox_core::files::{ReadSet, overlaid_path};
use firebox_core::hosts::common::{HostName, WrittenPass};
use firebox_core::load::{self, Analysis, Options, Shader};
use firebox_core::sketch::Sketch;
use firebox_glsl::diagnostic::Diagnostic;
use firebox_glsl::preprocess::Expanded;
use firebox_glsl::{FileId, Lexed, Sources, Span, Token, Tree, generated, lex};

pub struct Index {
    /// Absolute, as are the paths of all its files.
    pub root: PathBuf,
    pub sources: Arc<Sources>,
    pub read_set: ReadSet,
    /// Of each file, as the editor calls it.
    paths: HashMap<FileId, PathBuf>,
    pub(super) sketch: Option<Sketch>,
    pub(super) errors: Vec<Diagnostic>,
    pub(super) passes: Vec<IndexedPass>,
    lexed: RefCell<HashMap<FileId, Rc<Lexed>>>,
}

pub(super) struct IndexedPass {
    /// The host's declarations, and then the pass's code with its macros expanded.
    pub tree: Tree,
    /// Without its tokens.
    pub expanded: Expanded,
    pub host_names: Vec<HostName>,
    /// A host with a language of its own lists the functions that it calls.
    pub entry_points: Option<&'static [&'static str]>,
}

impl Index {
    /// Files are read from `options.unsaved`, or else from the disk.
    pub fn new(world: World<'_>, root: &Path, options: &Options) -> Self {
        let Analysis {
            sketch,
            errors,
            written,
            sources,
            read_set,
        } = load::analyse(world, &Shader::File(root.to_owned()), options);
        let path_of = |file: FileId| {
            let path = &sources[file].path;
            overlaid_path(world.files, &options.unsaved, path)
                .cloned()
                .unwrap_or_else(|| world.files.tidy(path))
        };
        Self {
            root: root.to_owned(),
            paths: sources.ids().map(|file| (file, path_of(file))).collect(),
            sources,
            read_set,
            sketch,
            errors,
            passes: written.into_iter().map(IndexedPass::new).collect(),
            lexed: RefCell::default(),
        }
    }

    pub fn file(&self, path: &Path) -> Option<FileId> {
        self.sources.ids().find(|&file| self.paths[&file] == path)
    }

    pub fn path(&self, file: FileId) -> PathBuf {
        self.paths[&file].clone()
    }

    /// False for a file that is no text, or is past a limit.
    pub fn could_be_read(&self) -> bool {
        !self.passes.is_empty()
    }

    /// The name in the `#include` of `from` through which `file` is read.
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

    /// The tokens of `file` as it is written.
    pub(super) fn lexed(&self, file: FileId) -> Rc<Lexed> {
        let mut lexed = self.lexed.borrow_mut();
        lexed
            .entry(file)
            .or_insert_with(|| Rc::new(lex(&self.sources[file].text, file)))
            .clone()
    }

    /// The passes that have read `file`, from the last.
    pub(super) fn passes_with(&self, file: FileId) -> impl Iterator<Item = &IndexedPass> {
        self.passes
            .iter()
            .rev()
            .filter(move |pass| pass.expanded.files.contains(&file))
    }

    /// The pass to answer for `place`: the last in which that is active code, if there is one.
    pub(super) fn pass_at(&self, place: Span) -> Option<&IndexedPass> {
        self.passes_with(place.file)
            .find(|pass| pass.is_active(place))
            .or_else(|| self.passes_with(place.file).next())
    }

    /// The word that `place` is in or just after.
    pub(super) fn word_at(&self, place: Span) -> Option<Word> {
        let lexed = self.lexed(place.file);
        let end = lexed
            .tokens
            .partition_point(|token| start_of(token) <= place.start);
        let is_there = |&index: &usize| {
            lexed.tokens[index].is_word()
                && lexed.tokens[index]
                    .span
                    .is_some_and(|span| span.end >= place.start)
        };
        let index = (end.saturating_sub(2)..end).rfind(is_there)?;
        Some(Word {
            span: lexed.tokens[index].span?,
            lexed,
            index,
        })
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

    pub fn is_active(&self, place: Span) -> bool {
        !self.expanded.inactive.iter().any(|run| run.contains(place))
    }

    pub fn host_name(&self, name: &str) -> Option<&HostName> {
        self.host_names.iter().find(|each| each.name == name)
    }

    /// The index of the token that code typed at `place` would come before.
    pub fn position_of(&self, place: Span) -> usize {
        let tokens = self.tree.tokens();
        let written = |token: &Token| token.written().filter(|span| span.file == place.file);
        let after_earlier = tokens
            .iter()
            .rposition(|token| written(token).is_some_and(|span| span.end <= place.start));
        let before_later = || tokens.iter().position(|token| written(token).is_some());
        // An include may lie between two tokens of the file, and what it declares is in scope after it.
        let skips_include = |earlier: usize| {
            let mut includes = self.expanded.includes.iter().map(|(name, _)| name);
            let from = written(&tokens[earlier]).map_or(0, |span| span.end);
            includes
                .any(|name| name.file == place.file && (from..place.start).contains(&name.start))
        };
        match after_earlier {
            Some(earlier) if skips_include(earlier) => {
                let next = tokens[earlier + 1..]
                    .iter()
                    .position(|token| written(token).is_some());
                next.map_or(tokens.len() - 1, |offset| earlier + 1 + offset)
            }
            Some(earlier) => earlier + 1,
            None => before_later().unwrap_or(tokens.len() - 1),
        }
    }
}

/// A word of a file as it is written.
pub(super) struct Word {
    pub span: Span,
    pub lexed: Rc<Lexed>,
    /// Among the file's tokens.
    pub index: usize,
}

impl Word {
    pub fn text(&self) -> &str {
        &self.lexed.tokens[self.index].text
    }

    /// The tokens of its line.
    pub fn line(&self) -> &[Token] {
        let line = self
            .lexed
            .lines
            .partition_point(|line| line.end <= self.index);
        &self.lexed.tokens[self.lexed.lines[line].clone()]
    }

    /// Whether it stands where a declaration has its name.
    pub fn follows_type(&self) -> bool {
        let before = self.lexed.tokens[..self.index].last();
        before.is_some_and(|token| {
            token.is_word()
                && !token.is_any(&[
                    "return", "else", "case", "define", "ifdef", "ifndef", "if", "endif",
                ])
        })
    }

    pub fn is_selected(&self) -> bool {
        self.index > 0 && self.lexed.tokens[self.index - 1].is(".")
    }

    /// The name of the macro that its line defines, if this is one of that macro's parameters.
    pub fn macro_of_parameter(&self) -> Option<&Token> {
        let [hash, define, name, open, rest @ ..] = self.line() else {
            return None;
        };
        let has_parameters = hash.is("#") && define.is("define") && open.is("(") && !open.spaced;
        let mut parameters = rest.iter().take_while(|token| !token.is(")"));
        (has_parameters
            && name.span != Some(self.span)
            && parameters.any(|each| each.is(self.text())))
        .then_some(name)
    }
}

pub(super) fn start_of(token: &Token) -> u32 {
    token.span.map_or(0, |span| span.start)
}
