//! Takes out the layout items of uniforms that an older GLSL lacks.

use firebox_glsl::syntax::LayoutItem;
use firebox_glsl::{Token, Tree, generated};

use super::edits::Edits;

/// Each item comes with the desktop version from which a uniform may have it. firebox finds uniforms
/// by name and chooses the texture units itself, so a picture needs neither.
const UNIFORM_ITEMS: [(&str, u32); 2] = [("binding", 420), ("location", 430)];

/// Gives the tokens of `tree` as desktop GLSL `version` takes them, or `None` if they need no change.
pub fn for_version(tree: &Tree, version: u32) -> Option<Vec<Token>> {
    let is_too_new = |item: &LayoutItem| {
        let name = tree.token(item.range.start);
        let mut known = UNIFORM_ITEMS.iter();
        known.any(|&(known, since)| name.is(known) && version < since)
    };
    let mut edits = Edits::default();
    for (statement, declaration) in tree.global_declarations() {
        if !tree.has_qualifier(declaration, "uniform") || tree.syntax_error_in(statement).is_some()
        {
            continue;
        }
        for layout in &declaration.layouts {
            if !layout.items.iter().any(is_too_new) {
                continue;
            }
            let kept = layout.items.iter().filter(|item| !is_too_new(item));
            let kept: Vec<&[Token]> = kept
                .map(|item| &tree.tokens()[item.range.clone()])
                .collect();
            if kept.is_empty() {
                edits.remove(layout.range.clone());
            } else {
                let inside = layout.range.start + 2..layout.range.end - 1;
                edits.replace(inside, kept.join(&generated(",")[..]));
            }
        }
    }
    (!edits.is_empty()).then(|| edits.tokens(tree))
}
