//! Keeps a shown line on its statement, and a dragged number on its literal, when a save moves them.

use std::time::Duration;

use firebox_core::sketch::{Show, Sketch};
use firebox_glsl::{SourceFile, Span};
use similar::{DiffTag, TextDiff};

use super::locate::{file_name, find_file};

/// Past this, two texts are taken to differ in all that is left.
const DIFF_TIME_LIMIT: Duration = Duration::from_millis(20);

/// `show`, whose line is one of `old`, for the same statement in `new`.
pub fn follow(show: &Show, old: &Sketch, new: &Sketch) -> Show {
    let mut followed = show.clone();
    if let Some(line) = followed.target.line_mut()
        && let Ok(old_file) = find_file(old, line.file.as_deref())
        && let Ok(new_file) = find_file(new, line.file.as_deref())
    {
        line.number = moved_line(&old.sources[old_file], &new.sources[new_file], line.number);
    }
    followed
}

/// Finds the same stretch in `new`, if the line that `span` is on in `old` is still there unchanged.
pub fn follow_span(span: Span, old: &Sketch, new: &Sketch) -> Option<Span> {
    let file = find_file(new, Some(&file_name(old, span.file))).ok()?;
    let old = &old.sources[span.file];
    let new = &new.sources[file];
    let number = old.line_number(span.range().start);
    let from = old.line_bytes(number)?;
    let to = new.line_bytes(moved_line(old, new, number))?;
    let start = to.start + span.range().start - from.start;
    (old.text[from] == new.text[to]).then(|| Span::new(file, start..start + span.range().len()))
}

fn moved_line(old: &SourceFile, new: &SourceFile, number: usize) -> usize {
    let [old_lines, new_lines] = [old, new].map(|source| {
        let lines = (1..).map_while(|number| source.line_bytes(number));
        lines
            .map(|bytes| source.text[bytes].trim())
            .collect::<Vec<_>>()
    });
    moved_index(&old_lines, &new_lines, number - 1) + 1
}

fn moved_index(old: &[&str], new: &[&str], index: usize) -> usize {
    let diff = TextDiff::configure()
        .timeout(DIFF_TIME_LIMIT)
        .diff_slices(old, new);
    let Some(change) = diff
        .ops()
        .iter()
        .find(|change| change.old_range().contains(&index))
    else {
        return index;
    };
    let in_place = change.new_range().start + (index - change.old_range().start);
    if change.tag() == DiffTag::Equal {
        return in_place;
    }
    // The line has been edited or moved, so it is the new line that is most like it.
    let changes = diff
        .ops()
        .iter()
        .filter(|each| each.tag() != DiffTag::Equal);
    let likeness = |&each: &usize| (strsim::sorensen_dice(old[index], new[each]) * 100.0) as u32;
    let candidates = changes
        .flat_map(|each| each.new_range())
        .filter(|each| change.new_range().contains(each) || likeness(each) >= 70);
    let best =
        candidates.max_by_key(|each| (likeness(each), std::cmp::Reverse(each.abs_diff(in_place))));
    best.unwrap_or(change.new_range().start)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_line_is_followed_through_insertions_edits_and_moves() {
        let old = ["float a = 1.;", "float heat = a * 2.;", "c = heat;"];
        for (new, index) in [
            (
                &[
                    "// new",
                    "",
                    "float a = 1.;",
                    "float heat = a * 2.;",
                    "c = heat;",
                ][..],
                3,
            ),
            (
                &[
                    "float a = 1.;",
                    "float b = 0.;",
                    "float heat = a * 3.;",
                    "c = heat;",
                ],
                2,
            ),
            (
                &[
                    "float heat = a * 2.;",
                    "x;",
                    "y;",
                    "float a = 1.;",
                    "c = heat;",
                ],
                0,
            ),
            (&["float a = 1.;", "c = heat;"], 1),
        ] {
            assert_eq!(moved_index(&old, new, 1), index, "{new:?}");
        }
    }
}
