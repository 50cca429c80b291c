//! Opens uniform blocks in a shader's text, so that a port meets only plain uniforms.

use firebox_core::rewrite::uniform_blocks::{BlockChange, BlockPlan};
use firebox_core::sketch::{FeedSource, Pass};
use firebox_glsl::Overlap;
use firebox_glsl::diagnostic::Diagnostic;

use super::edits::TextEdits;
use super::parsed::ParsedText;
use crate::job::difference;

/// Gives the text with each member of a uniform block as a uniform, or `None` if it has no block.
pub fn opened_text(parsed: &ParsedText) -> Result<Option<String>, Overlap> {
    let changes = BlockPlan::new(&parsed.tree).changes;
    if changes.is_empty() {
        return Ok(None);
    }
    let tokens = parsed.tree.tokens();
    let mut edits = TextEdits::new(parsed);
    // A token from a macro is changed in the macro's definition.
    let mut replace = |index: usize, text: &str| {
        if let Some(span) = tokens[index].spelled.filter(|it| it.file == parsed.file) {
            edits.replace(span.range(), text);
        }
    };
    for change in changes {
        match change {
            BlockChange::Remove(range) => range.for_each(|index| replace(index, "")),
            BlockChange::Prefix(index, keyword) => {
                replace(index, &format!("{keyword} {}", tokens[index].text));
            }
            BlockChange::Respell(index, name) => replace(index, &name),
        }
    }
    let text = edits.finish()?;
    // What is removed leaves the spaces that stood in it.
    let lines: Vec<&str> = text.lines().map(str::trim_end).collect();
    Ok(Some(lines.join("\n") + "\n"))
}

/// Warns of each built-in member that cannot keep its name, since a page feeds uniforms by name.
pub fn renamed_builtins(parsed: &ParsedText, pass: &Pass) -> Vec<Diagnostic> {
    let is_builtin = |uniform: &str| {
        let mut feeds = pass.feeds.iter();
        feeds.any(|feed| feed.uniform == uniform && matches!(feed.source, FeedSource::Builtin(_)))
    };
    let renamed = BlockPlan::new(&parsed.tree).renamed.into_iter();
    let builtins = renamed.filter(|(new, _)| is_builtin(new));
    let messages = builtins.map(|(new, shown)| {
        format!("the member `{shown}` is the uniform `{new}` there: feed it by that name")
    });
    messages.map(difference).collect()
}
