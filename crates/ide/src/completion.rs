//! What may be typed at a place: a name in scope, a field, a swizzle, or the path of an include.

use std::collections::BTreeMap;
use std::ops::Range;
use std::path::{Path, PathBuf};

use firebox_core::files::Files;
use firebox_core::hosts::host_files;
use firebox_core::load::folder::may_be_shader;
use firebox_core::media::is_media_path;
use firebox_glsl::{
    KEYWORDS, Span, Symbol, SymbolId, SymbolKind, Type, VARIABLE_HELP, function_names,
};

use super::describe;
use super::hover::{about_builtin, macro_definition};
use super::index::{Index, IndexedPass, tokens_before};

const TYPES: &str = "void bool int uint float vec2 vec3 vec4 ivec2 ivec3 ivec4 uvec2 uvec3 uvec4 bvec2 bvec3 bvec4 mat2 mat3 mat4 sampler2D sampler3D samplerCube";

/// A `CompletionKind` says what a completion names. The likeliest to be wanted come first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum CompletionKind {
    Local,
    Field,
    Global,
    Function,
    Struct,
    Macro,
    HostName,
    BuiltinFunction,
    Keyword,
    Folder,
    File,
}

/// A `Completion` is one thing that may be typed.
pub struct Completion {
    pub label: String,
    pub kind: CompletionKind,
    /// This declares it, in a line of GLSL.
    pub detail: String,
    pub help: String,
}

impl Completion {
    fn new(label: impl Into<String>, kind: CompletionKind, detail: impl Into<String>) -> Self {
        Self {
            label: label.into(),
            kind,
            detail: detail.into(),
            help: String::new(),
        }
    }
}

/// `PathCompletions` are the files and folders that may come next in the path of an include.
pub struct PathCompletions {
    /// An entry replaces these bytes, which have been typed since the last `/`.
    pub typed: Range<usize>,
    pub entries: Vec<Completion>,
}

/// Completes the path of an include, or gives `None` if `place` is not in one.
pub fn complete_path(files: &dyn Files, index: &Index, place: Span) -> Option<PathCompletions> {
    let partial = included_path(line_before(index, place))?;
    let name = partial.rsplit_once('/').map_or(partial, |(_, name)| name);
    let end = place.range().start;
    Some(PathCompletions {
        typed: end - name.len()..end,
        entries: paths(files, &index.path(place.file), partial),
    })
}

fn line_before(index: &Index, place: Span) -> &str {
    let source = &index.sources[place.file];
    let end = place.range().start;
    let line = source.line_bytes(source.line_number(end));
    let start = line.map_or(0, |bytes| bytes.start);
    source.text.get(start..end).unwrap_or_default()
}

/// Lists the names, fields or swizzles that may be typed at `place`.
pub fn complete(index: &Index, place: Span) -> Vec<Completion> {
    let lexed = index.lexed(place.file);
    let typed = line_before(index, place);
    let is_in_comment = |comment: &Span| {
        comment.start < place.start
            && (place.start < comment.end
                || (place.start == comment.end && index.sources.text(*comment).starts_with("//")))
    };
    let is_code = !lexed.comments.iter().any(is_in_comment);
    let Some(pass) = index.pass_at(place).filter(|_| is_code) else {
        return Vec::new();
    };
    let word = index.word_at(place).map_or(place, |word| word.span);
    let start = Span::new(word.file, word.range().start..word.range().start);
    match tokens_before(&lexed, start).last() {
        Some(dot) if dot.is(".") => dot.span.map(|dot| members(pass, dot)).unwrap_or_default(),
        // The point of `1.` is part of a number.
        _ if typed.ends_with('.') => Vec::new(),
        _ => in_scope(pass, start),
    }
}

fn in_scope(pass: &IndexedPass, place: Span) -> Vec<Completion> {
    // What is added later hides what has the same name.
    let mut found: BTreeMap<String, Completion> = BTreeMap::new();
    let mut add = |completion: Completion| found.insert(completion.label.clone(), completion);
    for word in KEYWORDS.into_iter().chain(TYPES.split(' ')) {
        add(Completion::new(word, CompletionKind::Keyword, ""));
    }
    let variables = VARIABLE_HELP.map(|(name, _)| (name, CompletionKind::HostName));
    let functions = function_names().map(|name| (name, CompletionKind::BuiltinFunction));
    for (name, kind) in functions.chain(variables) {
        let (code, help) = about_builtin(name).unwrap_or_default();
        add(Completion {
            help,
            ..Completion::new(name, kind, code.lines().next().unwrap_or_default())
        });
    }
    let tree = &pass.tree;
    let position = pass.position_of(place);
    let headings: BTreeMap<_, _> = tree
        .functions()
        .filter_map(|(_, function)| Some((tree.meaning(function.name).symbol()?, function)))
        .collect();
    let is_in_scope = |symbol: &Symbol| symbol.scope.contains(&position);
    for (id, symbol) in tree.symbols().filter(|(_, symbol)| is_in_scope(symbol)) {
        let detail = match headings.get(&id) {
            Some(function) => describe::signature(tree, function).label(),
            None => describe::declaration(tree, id),
        };
        let is_generated = tree.token(symbol.token).is_generated();
        let host = pass.host_name(&symbol.name).filter(|_| is_generated);
        let kind = host.map_or_else(|| kind_of(symbol), |_| CompletionKind::HostName);
        add(Completion {
            help: host.map_or("", |host| host.help).into(),
            ..Completion::new(symbol.name.as_str(), kind, detail)
        });
    }
    for (name, definition) in pass.expanded.macro_history.at(Some(place)).iter() {
        let detail = macro_definition(name, definition);
        add(Completion::new(name.clone(), CompletionKind::Macro, detail));
    }
    found.into_values().collect()
}

fn kind_of(symbol: &Symbol) -> CompletionKind {
    match symbol.kind {
        SymbolKind::Function { .. } => CompletionKind::Function,
        SymbolKind::Struct { .. } => CompletionKind::Struct,
        _ if symbol.is_global => CompletionKind::Global,
        _ => CompletionKind::Local,
    }
}

/// Lists what can follow the dot at `dot`.
fn members(pass: &IndexedPass, dot: Span) -> Vec<Completion> {
    let tree = &pass.tree;
    let end = pass.token_spelled_at(dot);
    // Of `a + b.`, it is `b` that the dot selects from.
    let mut ids = tree.syntax().expression_ids();
    let operand = ids.find(|&id| Some(tree[id].range.end) == end && !tree[id].range.is_empty());
    let member = |name: &str, detail: String| Completion::new(name, CompletionKind::Field, detail);
    let field = |&id: &SymbolId| member(&tree[id].name, describe::declaration(tree, id));
    match operand.map(|id| tree.type_of(id)) {
        Some(Type::Struct(id)) => tree[*id].fields().iter().map(field).collect(),
        Some(Type::Array(..)) => vec![member("length()", "int".into())],
        Some(Type::Numeric(shape)) if shape.columns == 1 && shape.rows > 1 => {
            let mut swizzles = vec!["yx"];
            for letters in ["xyzw", "rgba"] {
                for start in 0..shape.rows {
                    swizzles.extend((start + 1..=shape.rows).map(|end| &letters[start..end]));
                }
            }
            swizzles.extend((shape.rows > 2).then_some("xz"));
            let of_swizzle = |name: &str| {
                let vector = Type::vector(shape.scalar, name.len());
                member(name, describe::type_name(tree, &vector))
            };
            swizzles.into_iter().map(of_swizzle).collect()
        }
        _ => Vec::new(),
    }
}

/// Gives what has been typed of a path, if `line` is an `#include` up to there.
fn included_path(line: &str) -> Option<&str> {
    let directive = line.trim_start().strip_prefix('#')?.trim_start();
    let quoted = directive.strip_prefix("include")?.trim_start();
    let path = quoted.strip_prefix(['"', '<'])?;
    (!path.contains(['"', '>'])).then_some(path)
}

/// Lists the folder that `partial` has got to: in a project, beside `from` or in a `node_modules` above it.
fn paths(files: &dyn Files, from: &Path, partial: &str) -> Vec<Completion> {
    let above = || from.ancestors().skip(1);
    let mut projects = host_files().filter_map(|host| host.project);
    let rooted =
        projects.find_map(|(prefix, marker)| Some((partial.strip_prefix(prefix)?, marker)));
    let (rest, bases): (&str, Vec<PathBuf>) = match rooted {
        Some((rest, marker)) => {
            let root = above().find(|each| files.exists(&each.join(marker)));
            (rest, Vec::from_iter(root.map(Path::to_owned)))
        }
        None => {
            let modules = above().map(|each| each.join("node_modules"));
            let beside = from.parent().map(Path::to_owned);
            (partial, beside.into_iter().chain(modules).collect())
        }
    };
    let folder = rest.rsplit_once('/').map_or("", |(folder, _)| folder);
    let lists = bases.iter().flat_map(|base| files.list(&base.join(folder)));
    let usable = lists.flatten().filter(|path| {
        path != from && may_be_shader(path) && !is_media_path(&path.to_string_lossy())
    });
    let entry = |path: PathBuf| {
        let kind = if files.is_folder(&path) {
            CompletionKind::Folder
        } else {
            CompletionKind::File
        };
        Some(Completion::new(path.file_name()?.to_str()?, kind, ""))
    };
    usable.filter_map(entry).collect()
}
