//! Writes values as a preset, which is a comment in the shader.

use std::path::PathBuf;

use firebox_core::load::Options;
use firebox_core::sketch::{DefaultSite, Notation, Parameter, Preset, Sketch, Value, Values};
use firebox_glsl::{Lexed, SourceFile, Span, lex};

use super::apply::apply;
use super::error::EditError;
use super::files::Edit;
use super::verify::Intent;

/// Stores `values` as the preset called `name`, in place of any that has the name, and gives the file that it
/// wrote.
pub fn write_preset(
    sketch: &Sketch,
    options: &Options,
    name: &str,
    values: &Values,
) -> Result<Vec<PathBuf>, EditError> {
    // The code of a JSON project lies inside strings, and a comment anywhere else would ruin the file.
    let mut files = sketch.passes.iter().map(|pass| pass.file);
    let is_json_project = files.any(|file| sketch.sources[file].pass.is_some());
    if is_json_project {
        return Err(EditError::NotOnDisk(sketch.path().into()));
    }
    if sketch.passes.iter().all(|pass| pass.file != sketch.root) {
        return Err(EditError::PresetInMaterial(sketch.path().into()));
    }
    if !is_valid_name(name) {
        return Err(EditError::BadPresetName);
    }

    // Every value is stored, so that the preset still means the same after the defaults have changed.
    let mut text = format!("preset {name}:");
    let mut stored = Values::new();
    for parameter in &sketch.parameters {
        let is_declared = parameter.span.is_some();
        if is_declared || values.contains_key(&parameter.name) {
            let value = parameter.value(values);
            text += &entry(parameter, value);
            stored.insert(parameter.name.clone(), value.clone());
        }
    }
    let old = sketch.presets.iter().find(|preset| preset.name == name);
    let edit = match old.and_then(|old| old.span) {
        Some(span) => replace_comment(sketch, span, &text),
        None => insert_comment(sketch, &text),
    };
    let intent = Intent::Preset {
        name,
        values: stored,
    };
    apply(sketch, options, vec![edit], &intent)
}

/// Gives the edits that add the old default to each preset that relies on one that `new_defaults` changes.
pub(super) fn keep_old_defaults(sketch: &Sketch, new_defaults: &Values) -> Vec<Edit> {
    let is_changed = |parameter: &&Parameter| {
        // A material's value is not the shader's default, which the preset relies on without that material.
        let is_in_material = parameter
            .default_site
            .is_some_and(|site| site.notation == Notation::Resource);
        !is_in_material && *parameter.value(new_defaults) != parameter.default
    };
    let edit = |preset: &Preset| {
        let span = preset.span?;
        let replacement: String = sketch
            .parameters
            .iter()
            .filter(is_changed)
            .filter(|parameter| !preset.values.contains_key(&parameter.name))
            .map(|parameter| entry(parameter, &parameter.default))
            .collect();
        let comment = sketch.sources.text(span);
        let unclosed = comment
            .strip_suffix("*/")
            .filter(|_| comment.starts_with("/*"))
            .unwrap_or(comment);
        let end = span.range().start + unclosed.trim_end().len();
        (!replacement.is_empty()).then(|| Edit {
            span: Span::new(span.file, end..end),
            replacement,
        })
    };
    sketch.presets.iter().filter_map(edit).collect()
}

/// Gives one value as a preset lists it, after a space.
fn entry(parameter: &Parameter, value: &Value) -> String {
    format!(" {}={}", parameter.name, parameter.format(value, ","))
}

fn is_valid_name(name: &str) -> bool {
    let is_allowed = |c: char| c.is_alphanumeric() || c == '-' || c == '_';
    !matches!(name, "" | "default") && name.chars().all(is_allowed)
}

fn replace_comment(sketch: &Sketch, span: Span, text: &str) -> Edit {
    let replacement = if sketch.sources.text(span).starts_with("/*") {
        format!("/* {text} */")
    } else {
        format!("// {text}")
    };
    Edit { span, replacement }
}

/// Puts `text` in a comment on a new line of the root file.
fn insert_comment(sketch: &Sketch, text: &str) -> Edit {
    let source = &sketch.sources[sketch.root];
    let line_break = line_break_of(source);
    let offset = offset_for_preset(sketch);
    let mut replacement = format!("{line_break}// {text}");
    // The end of a script tag must not become part of the comment.
    let rest_of_line = &source.text[offset..source.line_end(offset)];
    if !rest_of_line.trim().is_empty() {
        replacement += line_break;
    }
    Edit {
        span: Span::new(sketch.root, offset..offset),
        replacement,
    }
}

/// Gives what ends the first line.
fn line_break_of(source: &SourceFile) -> &'static str {
    let after_first_line = &source.text[source.line_end(0)..];
    ["\r\n", "\r"]
        .into_iter()
        .find(|line_break| after_first_line.starts_with(line_break))
        .unwrap_or("\n")
}

/// Gives the end of the line that holds the last preset or parameter, or else the end of the code.
fn offset_for_preset(sketch: &Sketch) -> usize {
    let source = &sketch.sources[sketch.root];
    let lexed = lex(&source.text, sketch.root);
    let presets = sketch.presets.iter().filter_map(|preset| preset.span);
    let end_of = |parameter| declaration_end(sketch, parameter, &lexed);
    let last = presets
        .chain(sketch.parameters.iter().filter_map(end_of))
        .filter(|span| span.file == sketch.root)
        .map(|span| span.range().end)
        .max();
    let code_end = source.text[..lexed.body.end].trim_end().len();
    let mut offset = last.map_or(code_end, |last| source.line_end(last));
    // A comment, or a continued line, can run on past that.
    loop {
        let mut comments = lexed.comments.iter();
        if let Some(comment) = comments.find(|comment| comment.range().contains(&offset)) {
            offset = source.line_end(comment.range().end);
        } else if source.text[..offset].ends_with('\\') && offset < source.text.len() {
            // A line break is two bytes at most.
            let in_next_line = source.text.ceil_char_boundary(offset + 2);
            offset = source.line_end(in_next_line);
        } else {
            break;
        }
    }
    // Beyond the code lies the end of a script tag or of a Markdown fence.
    if offset > lexed.body.end {
        code_end
    } else {
        offset
    }
}

/// Gives a token on the last line of a parameter's declaration, if that is in the root file, whose tokens are
/// `lexed`.
fn declaration_end(sketch: &Sketch, parameter: &Parameter, lexed: &Lexed) -> Option<Span> {
    let name = parameter.span.filter(|name| name.file == sketch.root)?;
    let line_end = sketch.sources[sketch.root].line_end(name.range().end);
    let runs_on = |default_site: &DefaultSite| {
        default_site.notation != Notation::Comment && default_site.span.range().end > line_end
    };
    let Some(default_site) = parameter.default_site.filter(runs_on) else {
        return Some(name);
    };
    let mut semicolons = lexed
        .tokens
        .iter()
        .filter(|token| token.is(";"))
        .filter_map(|token| token.span);
    semicolons
        .find(|semicolon| semicolon.start >= default_site.span.end)
        .or(Some(name))
}
