//! The one order of rewrites, which turns a stage as its author wrote it into a whole shader.

use firebox_glsl::Tree;
use firebox_glsl::diagnostic::{Code, Failure, Faults};
use firebox_glsl::preprocess::Macros;

use super::adaptation::VertexSource;
use super::entry::{self, EntryPoint};
use super::unbound::PassSource;
use super::vertex;
use crate::files::Reader;
use crate::hosts::common::directives::Directives;
use crate::hosts::common::interface::Interface;
use crate::hosts::common::{Supplied, names, supplied, uniforms};
use crate::rewrite::rename::Renames;
use crate::rewrite::{conversions, globals, inputs, modernise, returns, uniform_blocks, varyings};
use crate::sketch::{Language, TextureKind};

/// A `StageSource` is all that the rewrites of one stage need to know, besides its tree.
pub(super) struct StageSource<'a> {
    pub pass: &'a PassSource<'a>,
    pub language: Language,
    /// This is set when the code was written for `language`, so that it needs no modernising.
    pub is_as_written: bool,
    pub role: StageRole<'a>,
    pub directives: &'a Directives,
    pub supplied: &'a [Supplied],
    /// This says what a channel holds.
    pub kind_of: &'a dyn Fn(&str) -> TextureKind,
}

/// A `StageRole` says which stage it is, and holds what only that stage needs.
pub(super) enum StageRole<'a> {
    Vertex(&'a VertexSource),
    /// It has the macros that its code left defined, and the varyings that a vertex stage writes.
    Fragment(&'a Macros, &'a [String]),
}

impl StageSource<'_> {
    /// Runs every rewrite, and fills in `interface`. It gives the tree, and a fragment stage's entry point.
    pub(super) fn rewrite(
        &self,
        mut tree: Tree,
        reader: &mut Reader,
        faults: &mut Faults,
        interface: &mut Interface,
    ) -> Result<(Tree, Option<EntryPoint>), Failure> {
        let language = self.language;
        let renames = &mut Renames::default();

        // 1. Uniform blocks become plain uniforms.
        tree = uniform_blocks::open(tree, renames);

        // 2. The stage gets a `main` that firebox can run.
        let mut entry = None;
        match self.role {
            StageRole::Vertex(source) => tree = vertex::run_on_corners(tree, source, renames),
            StageRole::Fragment(macros, _) => {
                tree = if language.is_webgl() {
                    returns::add_missing(tree)
                } else {
                    inputs::apply_coordinate_layout(inputs::open_blocks(tree))
                };
                entry = EntryPoint::find(&tree, macros, self.pass.kind);
                match entry {
                    Some(entry) => tree = entry.wrap(tree, macros, reader, renames)?,
                    None => faults.report(entry::missing(&tree, reader, self.pass.own_file()))?,
                }
            }
        }

        // 3. What the host and the directives supply is declared.
        tree = supplied::declare(tree, self.supplied);
        tree = self.directives.declare(tree);
        tree = names::declare_free(tree, self.kind_of);

        // 4. The host's language may reserve more words, and convert fewer types, than the author's.
        if !self.pass.adaptation.languages.is_empty() {
            tree = renames.rename(tree, |_, symbol| modernise::is_reserved(&symbol.name));
        }
        if tree.grammar() != language.grammar() {
            tree = conversions::to_es(&tree);
        }

        // 5. Globals get their values in `main`, as do the varyings that no vertex stage writes.
        tree = globals::initialise_in_main(tree, renames);
        if let StageRole::Fragment(_, from_vertex) = self.role {
            let (computed, unwritten) = varyings::compute_in_main(tree, from_vertex);
            for name in unwritten {
                let text = &name.text;
                let message =
                    format!("no vertex shader writes the varying `{text}`, so it is zero");
                let warning = reader.warning(Code::NoValue, name.span, message);
                interface.notes.push(warning);
            }
            // Varyings are worked out from the picture's size, which nothing has declared yet.
            tree = names::declare_free(computed, self.kind_of);
        }

        // 6. Old spellings become those of the language.
        let is_wrapped =
            matches!(self.role, StageRole::Fragment(..)) && entry != Some(EntryPoint::Main);
        if is_wrapped || !self.is_as_written || !language.is_webgl() {
            tree = modernise::modernise(tree, language, is_wrapped, renames);
        }

        // 7. The uniforms are read, and lose their initialisers.
        tree = uniforms::read(tree, renames, self.supplied, reader, interface)?;
        self.directives.describe_uniforms(interface, renames);
        Ok((tree, entry))
    }
}
