//! Why values were not written to a shader's text.

use std::path::PathBuf;

use firebox_os::atomic::WriteError;

use super::verify::UnintendedChange;

/// An `EditError` says why a file was not written.
#[derive(Debug, thiserror::Error)]
pub enum EditError {
    #[error("`{}` is not a shader file on disk; `firebox new` can make one from it", .0.display())]
    NotOnDisk(PathBuf),
    #[error("`{}` has changed since it was loaded, so nothing was written", .0.display())]
    Changed(PathBuf),
    #[error("`{}` has changes that the editor has not saved, so nothing was written: save it there first", .0.display())]
    Unsaved(PathBuf),
    #[error("`{}` is read-only", .0.display())]
    ReadOnly(PathBuf),
    #[error("`{}` is a Godot material, which holds one set of values: write them as the defaults", .0.display())]
    PresetInMaterial(PathBuf),
    #[error("a MIDI mapping is kept in a `// = VALUE` comment, and `{0}` has its value elsewhere")]
    NoComment(String),
    #[error(
        "`{0}` has no place for a value: it is in a struct or a macro, its comment cannot be read, its material does not list it, or it is a Godot global. Reset it, or write a preset"
    )]
    NoDefaultSite(String),
    #[error(
        "the value of `{name}` in `{}` has a comment or a directive inside it, so nothing was written: edit it by hand, or write a preset",
        path.display()
    )]
    CommentInValue { name: String, path: PathBuf },
    #[error("nothing was written to `{}`, because {change}: edit it by hand", path.display())]
    WouldChangeMore {
        path: PathBuf,
        change: UnintendedChange,
    },
    #[error(
        "a preset's name is made of letters, digits, `-` and `_` that the file can hold, and is not `default`"
    )]
    BadPresetName,
    #[error("nothing was written to `{}`, because two of the changes are to the same text: edit it by hand", .0.display())]
    Overlap(PathBuf),
    #[error(transparent)]
    Write(#[from] WriteError),
}
