//! Godot's shading language.
pub(super) fn passes(_: &mut super::Builder<'_>, _: crate::source::FileId) -> Result<Vec<crate::sketch::Pass>, crate::diagnostic::Failure> {
    Err(crate::diagnostic::Diagnostic::error("firebox does not run Godot shaders").into())
}
