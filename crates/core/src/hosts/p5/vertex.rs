//! Finds the vertex shader that a p5.js fragment shader runs with, and how its rectangle lies.

use std::path::{Path, PathBuf};

use firebox_glsl::syntax::{BinaryOperator, Expression, ExpressionId, ExpressionKind};
use firebox_glsl::{FileId, Meaning, Tree};

use super::fragment::Fragment;
use crate::files::Reader;
use crate::hosts::common::Options;
use crate::hosts::common::pass::{self, VertexSource};
use crate::limits;

const FILTER: &str =
    "attribute vec2 aTexCoord; varying vec2 vTexCoord; void main() { vTexCoord = aTexCoord; }";
const PROJECTIONS: [&str; 2] = ["uProjectionMatrix", "uModelViewProjectionMatrix"];
const RUNNING_UP: &str = "corner * 0.5 + 0.5";
const RUNNING_DOWN: &str = "corner * vec2(0.5, -0.5) + 0.5";
/// No more of a folder's vertex shaders than these are read in search of a shared one.
const MOST_CANDIDATES: usize = 32;

/// A `VertexFile` is one of the user's vertex shaders, parsed.
pub(super) struct VertexFile {
    pub file: FileId,
    tree: Tree,
}

impl VertexFile {
    /// Opens the `.vert` that has the fragment shader's name.
    pub fn own(reader: &mut Reader, options: &Options, fragment: FileId) -> Option<Self> {
        let path = reader.files.sources[fragment].path.with_extension("vert");
        Self::open(reader, options, &path).filter(|vertex| vertex.file != fragment)
    }

    /// Finds a `.vert` of p5's in the folder that writes every varying of `fragment`.
    pub fn shared(reader: &mut Reader, options: &Options, fragment: &Fragment) -> Option<Self> {
        if fragment.varyings.is_empty() {
            return None;
        }
        let path = reader.files.sources[fragment.file].path.clone();
        let folder = path.parent().filter(|folder| *folder != Path::new(""));
        let entries = reader.files.list(folder.unwrap_or(Path::new("."))).ok()?;
        let mut candidates: Vec<&PathBuf> = entries
            .iter()
            .filter(|entry| entry.extension().is_some_and(|ending| ending == "vert"))
            .take(MOST_CANDIDATES)
            .collect();
        // One with no fragment shader of its own is there to be shared.
        candidates.sort_by_key(|entry| entries.contains(&entry.with_extension("frag")));
        candidates.into_iter().find_map(|entry| {
            let vertex = Self::open(reader, options, &path.with_file_name(entry.file_name()?))?;
            let writes = |name: &String| vertex.has_global(name, &["varying", "out"]);
            (vertex.is_for_p5() && fragment.varyings.iter().all(writes)).then_some(vertex)
        })
    }

    fn open(reader: &mut Reader, options: &Options, path: &Path) -> Option<Self> {
        let file = reader.files.open(path, limits::SOURCE_BYTES).ok()?;
        let tree = pass::active_tree(reader, options, file);
        Some(Self { file, tree })
    }

    /// Tells whether it is written for p5. Plain WebGL often has an `aPosition` too, but in clip space.
    pub fn is_for_p5(&self) -> bool {
        let has_attribute = |name: &str| self.has_global(name, &["attribute", "in"]);
        has_attribute("aPosition")
            && (has_attribute("aTexCoord") || self.projects() || self.doubles())
    }

    /// Says how to run it. The rectangle's first corner is at the top with p5's matrices, or else the bottom.
    pub fn source(&self) -> VertexSource {
        let (position, coordinate) = if self.projects() {
            (RUNNING_DOWN, RUNNING_DOWN)
        } else if self.doubles() {
            (RUNNING_UP, RUNNING_UP)
        } else {
            ("corner", RUNNING_UP)
        };
        VertexSource {
            position,
            coordinate,
            keeps_corners: true,
            ..VertexSource::new(self.file)
        }
    }

    fn has_global(&self, name: &str, qualifiers: &[&str]) -> bool {
        let tree = &self.tree;
        let is_qualified = |id| qualifiers.iter().any(|each| tree.is_qualified(id, each));
        tree.global(name).is_some_and(is_qualified)
    }

    /// Tells whether it uses p5's matrices. Many shaders declare them and never do.
    fn projects(&self) -> bool {
        self.tree.words().any(|(_, word, meaning)| {
            word.is_any(&PROJECTIONS) && !matches!(meaning, Meaning::Declares(_))
        })
    }

    /// Tells whether it multiplies by 2, as it must to spread p5's unit square over clip space.
    fn doubles(&self) -> bool {
        let is_two = |id: ExpressionId| {
            // Only a short operand is worked out, so that a long product is not worked out for each factor.
            self.tree[id].range.len() <= 8
                && (self.tree.value(id)).is_some_and(|value| value.first() == Some(&2.0))
        };
        let doubles = |expression: &Expression| match expression.kind {
            ExpressionKind::Binary(BinaryOperator::Multiply, left, right) => {
                is_two(left) || is_two(right)
            }
            ExpressionKind::Assignment {
                operator: Some(BinaryOperator::Multiply),
                value,
                ..
            } => is_two(value),
            _ => false,
        };
        self.tree.syntax().expressions.iter().any(doubles)
    }
}

/// Gives the vertex shader that p5 has for filters, whose `vTexCoord` runs down.
pub(super) fn of_filter(reader: &mut Reader) -> VertexSource {
    VertexSource {
        coordinate: RUNNING_DOWN,
        keeps_corners: true,
        ..VertexSource::new(reader.files.add_built_in("<filter>", FILTER))
    }
}
