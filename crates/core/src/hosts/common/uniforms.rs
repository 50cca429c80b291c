//! Sorts a pass's uniforms into built-ins, samplers and parameters.

use std::collections::HashSet;

use firebox_glsl::diagnostic::{Code, Failure};
use firebox_glsl::syntax::{Declaration, Declarator, ExpressionId};
use firebox_glsl::{Global, Meaning, Scalar, Shape, Span, SymbolId, Tree, Type};

use super::interface::{Interface, Sampler, too_many_uniforms};
use super::supplied::Supplied;
use super::{comments, names, places};
use crate::files::Reader;
use crate::limits;
use crate::rewrite::Edits;
use crate::rewrite::globals::remove_initialisers;
use crate::rewrite::rename::Renames;
use crate::sketch::{DefaultSite, Feed, FeedSource, Notation, Parameter, TextureKind};

/// Structs within structs are followed this far.
const DEEPEST_MEMBER: usize = 16;

/// Reads every uniform into `interface`. Initialisers are taken out, since GLSL ES has none.
pub fn read(
    tree: Tree,
    renames: &Renames,
    supplied: &[Supplied],
    reader: &mut Reader,
    interface: &mut Interface,
) -> Result<Tree, Failure> {
    let is_uniform = |global: &Global<'_>| tree.has_qualifier(global.declaration, "uniform");
    let uniforms: Vec<Global<'_>> = tree.globals().filter(is_uniform).collect();
    let used: HashSet<SymbolId> = tree
        .words()
        .filter_map(|(.., meaning)| match meaning {
            Meaning::Refers(symbol) => Some(symbol),
            _ => None,
        })
        .collect();

    let mut sorter = Sorter {
        tree: &tree,
        renames,
        supplied,
        reader,
        interface,
    };
    let mut with_defaults = Vec::new();
    for uniform in uniforms {
        let name = tree[uniform.symbol].name.as_str();
        let member = Member {
            symbol: uniform.symbol,
            name: renames.original(name).to_owned(),
            uniform: name.to_owned(),
            is_used: used.contains(&uniform.symbol)
                || tree.token(uniform.declarator.name()).is_generated(),
            depth: 0,
        };
        let fed_before = sorter.interface.feeds.len();
        sorter.member(&member)?;
        let is_fed = sorter.interface.feeds.len() > fed_before;
        let is_struct = tree[uniform.symbol].value_type.shape().is_none();
        if is_fed && !is_struct && uniform.declarator.initialiser.is_some() {
            with_defaults.push(uniform);
        }
    }
    let mut edits = Edits::default();
    remove_initialisers(&tree, &with_defaults, &mut edits);
    Ok(edits.apply(tree))
}

/// A `Member` is a uniform, or a field of one at any depth.
struct Member {
    symbol: SymbolId,
    /// The author would write this, as in `lamps[1].colour`.
    name: String,
    /// This is `name` with any renames.
    uniform: String,
    is_used: bool,
    depth: usize,
}

struct Sorter<'a, 'files> {
    tree: &'a Tree,
    renames: &'a Renames,
    supplied: &'a [Supplied],
    reader: &'a mut Reader<'files>,
    interface: &'a mut Interface,
}

impl Sorter<'_, '_> {
    fn member(&mut self, member: &Member) -> Result<(), Failure> {
        let tree = self.tree;
        let Some((declaration, declarator)) = tree.declaration_of(member.symbol) else {
            return Ok(());
        };
        let value_type = &tree[member.symbol].value_type;
        let span = tree.token(declarator.name()).span;
        check_length(self.reader, value_type, span)?;
        self.interface.check_room(self.reader, span)?;
        if member.depth > DEEPEST_MEMBER {
            return Err(too_many_uniforms(self.reader, span));
        }
        match value_type {
            _ if let Some(shape) = fed_shape(value_type) => self.numbers(member, shape, declarator),
            Type::Opaque(name) if let Some(kind) = TextureKind::of_sampler(name) => {
                self.sampler(member, kind, span);
            }
            Type::Struct(owner) => self.fields(member, *owner, "")?,
            Type::Array(element, Some(length)) if let Type::Struct(owner) = **element => {
                for index in 0..*length {
                    self.fields(member, owner, &format!("[{index}]"))?;
                }
            }
            _ if member.is_used && declarator.initialiser.is_none() => {
                self.warn_unfed(member, declaration, span);
            }
            _ => {}
        }
        Ok(())
    }

    /// Sorts the fields of a struct. `index` picks one out of an array, with its brackets.
    fn fields(&mut self, member: &Member, owner: SymbolId, index: &str) -> Result<(), Failure> {
        for &field in self.tree[owner].fields() {
            let name = self.tree[field].name.as_str();
            self.member(&Member {
                symbol: field,
                name: format!("{}{index}.{}", member.name, self.renames.original(name)),
                uniform: format!("{}{index}.{name}", member.uniform),
                is_used: member.is_used,
                depth: member.depth + 1,
            })?;
        }
        Ok(())
    }

    fn sampler(&mut self, member: &Member, kind: TextureKind, span: Option<Span>) {
        let comments = span.map_or(Vec::new(), |span| comments::following(self.reader, span));
        let text = |comment: Span| self.reader.files.sources.text(comment).to_owned();
        self.interface.samplers.push(Sampler {
            uniform: member.uniform.clone(),
            comments: comments.into_iter().map(text).collect(),
            is_used: member.is_used,
            ..Sampler::new(&member.name, kind, span)
        });
    }

    fn warn_unfed(&mut self, member: &Member, declaration: &Declaration, span: Option<Span>) {
        let type_name = self.tree.type_name(declaration);
        let what = match self.tree[member.symbol].value_type {
            Type::Array(..) => format!("this array of {type_name}"),
            _ => format!("a {type_name}"),
        };
        let message = format!("firebox cannot feed {what}, so `{}` is zero", member.name);
        let warning = self.reader.warning(Code::NoValue, span, message);
        self.interface.notes.push(warning);
    }

    fn numbers(&mut self, member: &Member, shape: Shape, declarator: &Declarator) {
        let tokens = self.tree.tokens();
        let mut parameter = Parameter::new(&member.name, shape, tokens[declarator.name()].span);
        // What cannot be worked out here stays for a desktop driver to apply.
        if let Some(initialiser) = declarator.initialiser
            && !read_initialiser(self.reader, self.tree, initialiser, &mut parameter)
        {
            return;
        }
        let initialiser_site = parameter.default_site;
        let end = places::declarator_end(self.reader, tokens, declarator);
        let warning = end.and_then(|end| comments::describe(self.reader, &mut parameter, end));

        // A value in a comment shows that the shader means a built-in's name as its own.
        let is_annotated = parameter.has_default && parameter.default_site != initialiser_site;
        // The member of a block may be shown as `instance.name`, and is built in all the same.
        let own_name = match member.name.split_once('.') {
            Some((_, name)) if member.depth == 0 => name,
            _ => &member.name,
        };
        if !is_annotated && let Some(source) = self.host_source(own_name, shape) {
            return self.interface.feeds.push(Feed {
                uniform: member.uniform.clone(),
                shape,
                source,
            });
        }
        if member.depth > 0 {
            // The struct's text serves every uniform of that type, so no one value belongs in it.
            parameter.default_site = None;
        }
        // Nobody needs telling that an unused uniform has no value.
        parameter.has_default |= !member.is_used;
        self.interface.notes.extend(warning);
        self.interface.add_parameter(&member.uniform, parameter);
    }

    /// Says what a host would feed to a uniform of this name and shape.
    fn host_source(&self, name: &str, shape: Shape) -> Option<FeedSource> {
        let of_this_host = self.supplied.iter().find(|each| each.name == name);
        // The size of `u_tex0` is in `u_tex0Resolution`.
        let size_of_sampler = || {
            let sampler = name.strip_suffix("Resolution")?;
            let is_size = shape.rows > 1 && self.declares_sampler(sampler);
            is_size.then(|| FeedSource::Sizes(vec![sampler.into()]))
        };
        of_this_host
            .and_then(|each| each.source_for(shape))
            .or_else(|| names::source_of(name, shape))
            .or_else(size_of_sampler)
    }

    fn declares_sampler(&self, name: &str) -> bool {
        let tree = self.tree;
        tree.global(self.renames.current(name)).is_some_and(|id| {
            matches!(tree[id].value_type, Type::Opaque(_))
                && !tree.token(tree[id].token).is_generated()
        })
    }
}

/// Gives the shape of a uniform of this type, if it is numbers that firebox can feed.
pub fn fed_shape(value_type: &Type) -> Option<Shape> {
    let shape = value_type.shape()?;
    (shape.scalar != Scalar::Double).then_some(shape)
}

/// Fails if a uniform of this type is an array that is past the limit.
pub fn check_length(reader: &Reader, value_type: &Type, span: Option<Span>) -> Result<(), Failure> {
    let limit = limits::UNIFORMS;
    if matches!(value_type, Type::Array(_, Some(length)) if *length > limit) {
        let message = format!("this uniform array is longer than the limit of {limit}");
        return reader.fail(Code::PastLimit, span, message);
    }
    Ok(())
}

/// Takes the default from an initialiser, and says whether its value could be worked out.
pub fn read_initialiser(
    reader: &mut Reader,
    tree: &Tree,
    initialiser: ExpressionId,
    parameter: &mut Parameter,
) -> bool {
    let value = tree.value(initialiser);
    let Some(value) = value.filter(|value| value.len() == parameter.shape.count()) else {
        return false;
    };
    parameter.set_default(value.to_vec());
    let span = places::initialiser(reader, tree.tokens(), tree[initialiser].range.clone());
    parameter.default_site = span.map(|span| DefaultSite {
        span,
        before: "",
        after: "",
        notation: Notation::Glsl,
    });
    true
}
