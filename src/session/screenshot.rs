//! Saves the pictures on show, without the panel, in the working folder.

use std::path::PathBuf;

use firebox_core::geometry::Rect;
use firebox_glsl::diagnostic::{Code, Diagnostic, Failure};
use firebox_render::output::prepare_png;

use super::compositor::Compositor;
use super::layout::Placement;
use super::state::Session;

/// Saves the pictures under a name that is not taken, and gives its path.
pub fn save(session: &Session) -> Result<PathBuf, Failure> {
    let placements = session.placements();
    let region = bounding_rect(&placements)
        .ok_or_else(|| Diagnostic::error(Code::NoPicture, "there is no picture on show"))?;
    let picture = Compositor::new(session.gpu()?.clone()).read_picture(session, region)?;

    let path = match &placements[..] {
        [only] => {
            let source = session.panes()[only.pane].shader.path();
            unused_path(&source.file_stem().unwrap_or_default().to_string_lossy())
        }
        _ => unused_path("firebox"),
    };
    prepare_png(&path, &picture)?.commit_new()?;
    Ok(path)
}

/// Gives the smallest rectangle that holds every picture. The first is always at the top left.
fn bounding_rect(placements: &[Placement]) -> Option<Rect> {
    let pictures = || placements.iter().map(|placement| placement.picture);
    let first = pictures().next()?;
    let width = pictures().map(Rect::right).max()? - first.x;
    let height = pictures().map(Rect::end_y).max()? - first.y;
    Some(Rect::new(first.x, first.y, width, height))
}

fn unused_path(stem: &str) -> PathBuf {
    (1..)
        .map(|number| PathBuf::from(format!("{stem}-{number:03}.png")))
        .find(|path| path.symlink_metadata().is_err())
        .unwrap_or_default()
}
