//! Respells what one version of GLSL calls by another name.

use std::collections::HashSet;

use firebox_glsl::{Meaning, Token, Tree, generated};

use super::edits::Edits;
use super::rename::{Renames, TakenNames};
use crate::sketch::Language;

/// Each old function comes with the name that it has from GLSL 1.30 and GLSL ES 3.00 on.
pub const OLD_FUNCTIONS: [(&str, &str); 12] = [
    ("texture2D", "texture"),
    ("textureCube", "texture"),
    ("texture3D", "texture"),
    ("texture2DProj", "textureProj"),
    ("texture2DLod", "textureLod"),
    ("texture2DLodEXT", "textureLod"),
    ("textureCubeLod", "textureLod"),
    ("textureCubeLodEXT", "textureLod"),
    ("texture2DProjLodEXT", "textureProjLod"),
    ("texture2DGradEXT", "textureGrad"),
    ("textureCubeGradEXT", "textureGrad"),
    ("texture2DProjGradEXT", "textureProjGrad"),
];

/// These names are free in GLSL 1.20 and GLSL ES 1.00, and later versions have taken them.
pub const LATER_KEYWORDS: [&str; 11] = [
    "sample",
    "patch",
    "flat",
    "smooth",
    "noperspective",
    "layout",
    "uint",
    "filter",
    "active",
    "common",
    "partition",
];

/// Says whether GLSL ES 3.00 keeps `name` for itself, though other languages and drivers leave it free.
pub fn is_reserved(name: &str) -> bool {
    const RESERVED: &str = "attribute centroid invariant coherent volatile restrict readonly writeonly resource \
        atomic_uint subroutine asm class union enum typedef template this goto inline noinline public static extern \
        external interface long short double half fixed unsigned superp input output sizeof cast namespace using";
    LATER_KEYWORDS.contains(&name) || RESERVED.split(' ').any(|word| word == name)
}

/// Later versions lack these outputs. Each comes with any brackets of its declaration.
const OLD_OUTPUTS: [(&str, &str); 2] = [("gl_FragColor", ""), ("gl_FragData", "[4]")];

/// Respells the built-in names of `tree` as the compiler of `language` wants them.
/// `is_wrapped` says that the shader has no `main` of its own, and so may be in Shadertoy's language.
pub fn modernise(tree: Tree, language: Language, is_wrapped: bool, renames: &mut Renames) -> Tree {
    let functions: &[(&str, &str)] = match language {
        Language::Es100 if is_wrapped => &[("texture", "texture2D")],
        Language::Es100 => &[],
        _ => &OLD_FUNCTIONS,
    };
    let new_name = |(index, word, meaning): (usize, &Token, Meaning)| {
        let &(_, new) = functions.iter().find(|(old, _)| word.is(old))?;
        (meaning == Meaning::BuiltinFunction).then_some((index, new))
    };
    let calls: Vec<(usize, &str)> = tree.words().filter_map(new_name).collect();

    let mut needed: HashSet<&str> = calls.iter().map(|&(_, new)| new).collect();
    if matches!(language, Language::Desktop(..130)) {
        needed.extend(LATER_KEYWORDS);
    }
    // Renaming moves no token, so the indices of the calls hold.
    let tree = renames.rename(tree, |_, symbol| needed.contains(symbol.name.as_str()));

    let mut edits = Edits::default();
    for (index, new) in calls {
        edits.respell(&tree, index, new);
    }
    respell_variables(&tree, language, &mut edits);
    edits.apply(tree)
}

/// No shader may declare a name that starts with `gl_`, so the old variables lose the underscore.
fn respell_variables(tree: &Tree, language: Language, edits: &mut Edits) {
    let is_later = language != Language::Es100;
    let mut old_words = Vec::new();
    for (index, word, meaning) in tree.words() {
        match word.text.as_str() {
            "gl_TexCoord" | "gl_Color" => old_words.push(index),
            _ if !is_later || meaning != Meaning::BuiltinVariable => {}
            "gl_FragColor" | "gl_FragData" => old_words.push(index),
            "gl_FragDepthEXT" => edits.respell(tree, index, "gl_FragDepth"),
            _ => {}
        }
    }
    if old_words.is_empty() {
        return;
    }
    let taken = TakenNames::among(tree.tokens());
    let new_name = |old: &str| taken.unused(&old.replacen('_', "", 1));
    for &index in &old_words {
        edits.respell(tree, index, &new_name(&tree.token(index).text));
    }
    for (old, length) in OLD_OUTPUTS {
        if old_words.iter().any(|&index| tree.token(index).is(old)) {
            let declaration = format!("layout(location = 0) out vec4 {}{length};", new_name(old));
            edits.insert(0, generated(&declaration));
        }
    }
}
