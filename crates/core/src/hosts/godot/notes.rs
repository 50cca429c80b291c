//! Tells the user where firebox does less with a Godot shader than the engine would.

use firebox_glsl::diagnostic::{Code, Diagnostic};
use firebox_glsl::{Sources, Token, Tree};

use super::header::{Header, Space};
use super::resource::{ConfigFile, Variant};

/// The modes and hints that change what firebox does.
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

pub(super) fn about(
    tree: &Tree,
    header: &Header,
    project: &ConfigFile,
    sources: &Sources,
) -> Vec<Diagnostic> {
    let hints = tree.globals().flat_map(|global| &global.declarator.hints);
    let words = header
        .modes
        .iter()
        .chain(hints.map(|hint| tree.token(hint.name)));
    let mut notes: Vec<Diagnostic> = words
        .filter_map(|word| misspelling(word, sources))
        .collect();

    let reads_distances = |word: &&Token| word.is_any(&["texture_sdf", "texture_sdf_normal"]);
    if let Some(call) = tree.undeclared_words().find(reads_distances) {
        let message = format!(
            "`{}` finds nothing near: firebox has no occluders",
            call.text
        );
        notes.push(Diagnostic::warning(Code::Ignored, message).at(sources.place(call.span)));
    }
    if header.space == Space::Canvas
        && let Some(setting) = project.property("rendering", "viewport/hdr_2d")
        && setting.value != Variant::Number(0.0)
    {
        let warning = Diagnostic::warning(
            Code::Ignored,
            "this project draws 2D in linear light, which firebox does not, so colours differ",
        );
        notes.push(warning.at(sources.place(Some(setting.span))));
    }
    if let Some(light) = tree.definition("light") {
        let note = Diagnostic::note(Code::Ignored, "`light()` is ignored: firebox has no lights");
        notes.push(note.at(sources.place(tree.token(light.name).span)));
    }
    if header.space == Space::Spatial && !header.has("unshaded") {
        let note = Diagnostic::note(
            Code::Ignored,
            "lighting is not simulated, so this shows ALBEDO plus EMISSION",
        );
        notes.push(note.at(sources.place(header.span)));
    }
    if let Some(mode) = ["blend_sub", "blend_mul"]
        .into_iter()
        .find(|mode| header.has(mode))
    {
        let note = Diagnostic::note(
            Code::HostBehaviour,
            format!("`{mode}` only darkens, so it shows nothing over black"),
        );
        notes.push(note.hint("pass `--set background=checkerboard` or `--set background_color=1`"));
    }
    notes
}

/// Most modes and hints mean nothing here and are passed over, so a slip in one that does would go unseen.
fn misspelling(word: &Token, sources: &Sources) -> Option<Diagnostic> {
    if word.is_any(&HEEDED) {
        return None;
    }
    let likely = HEEDED
        .into_iter()
        .find(|heeded| strsim::osa_distance(&word.text, heeded) == 1)?;
    let warning = Diagnostic::warning(
        Code::Ignored,
        format!("`{}` means nothing to firebox", word.text),
    );
    Some(
        warning
            .at(sources.place(word.span))
            .suggest(&word.text, likely),
    )
}
