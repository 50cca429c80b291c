//! Tells the user where firebox does less with a Godot shader than the engine would.

use firebox_glsl::diagnostic::{Code, Diagnostic};
use firebox_glsl::{Sources, Span, Token, Tree};

use super::header::{Header, Space};
use super::resource::{ConfigFile, Variant};
use crate::hosts::common::Builder;

/// These modes and hints change what firebox does.
const HEEDED: [&str; 15] = [
    "unshaded",
    "blend_mix",
    "blend_add",
    "blend_sub",
    "blend_mul",
    "blend_premul_alpha",
    "hint_range",
    "hint_enum",
    "source_color",
    "hint_color",
    "hint_screen_texture",
    "filter_nearest",
    "filter_linear",
    "repeat_enable",
    "repeat_disable",
];

/// Adds `diagnostic` to the notes of the load, pointing at `span`.
pub(super) fn add(diagnostic: Diagnostic, span: Option<Span>, builder: &mut Builder<'_>) {
    let place = builder.reader.files.sources.place(span);
    builder.notes.push(diagnostic.at(place));
}

/// Adds a warning that points at `span` to the notes of the load.
pub(super) fn warn(code: Code, message: &str, span: Span, builder: &mut Builder<'_>) {
    add(Diagnostic::warning(code, message), Some(span), builder);
}

/// Lists what the user should know of the shader `tree`.
pub(super) fn about(
    tree: &Tree,
    header: &Header,
    project: &ConfigFile,
    sources: &Sources,
) -> Vec<Diagnostic> {
    let hints = tree.globals().flat_map(|global| &global.declarator.hints);
    let hints = hints.map(|hint| tree.token(hint.name));
    // In a shader for Godot 4, the verdict names every word that is wrong.
    let words = header
        .modes
        .iter()
        .chain(hints)
        .filter(|_| header.is_godot_3);
    let mut notes: Vec<_> = words.filter_map(|it| misspelling(it, sources)).collect();

    let reads_distances = |word: &&Token| word.is_any(&["texture_sdf", "texture_sdf_normal"]);
    if let Some(Token { text, span, .. }) = tree.undeclared_words().find(reads_distances) {
        let message = format!("`{text}` finds nothing near: firebox has no occluders");
        notes.push(Diagnostic::warning(Code::Ignored, message).at(sources.place(*span)));
    }
    if header.space == Space::Canvas
        && let Some(setting) = project.property("rendering", "viewport/hdr_2d")
        && setting.value != Variant::Number(0.0)
    {
        let message =
            "this project draws 2D in linear light, which firebox does not, so colours differ";
        let warning = Diagnostic::warning(Code::Ignored, message);
        notes.push(warning.at(sources.place(Some(setting.span))));
    }
    if let Some(light) = tree.definition("light") {
        let note = Diagnostic::note(Code::Ignored, "`light()` is ignored: firebox has no lights");
        notes.push(note.at(sources.place(tree.token(light.name).span)));
    }
    if header.space == Space::Spatial && !header.has("unshaded") {
        let message = "lighting is not simulated, so this shows ALBEDO plus EMISSION";
        notes.push(Diagnostic::note(Code::Ignored, message).at(sources.place(header.span)));
    }
    let darkening = ["blend_sub", "blend_mul"];
    if let Some(mode) = darkening.into_iter().find(|mode| header.has(mode)) {
        let message = format!("`{mode}` only darkens, so it shows nothing over black");
        let note = Diagnostic::note(Code::HostBehaviour, message);
        notes.push(note.hint("pass `--set background=checkerboard` or `--set background_color=1`"));
    }
    notes
}

/// Most modes and hints mean nothing here and are passed over, so a slip in one that does would go unseen.
fn misspelling(word: &Token, sources: &Sources) -> Option<Diagnostic> {
    if word.is_any(&HEEDED) {
        return None;
    }
    let is_near = |heeded: &&str| strsim::osa_distance(&word.text, heeded) == 1;
    let likely = HEEDED.into_iter().find(is_near)?;
    let message = format!("`{}` means nothing to firebox", word.text);
    let warning = Diagnostic::warning(Code::Ignored, message).at(sources.place(word.span));
    Some(warning.suggest(&word.text, likely))
}
