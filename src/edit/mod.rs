//! "Write to file": stores values in the shader's own text, and changes no other byte.

mod files;
#[cfg(test)]
mod tests;
mod verify;

use std::path::PathBuf;

use self::files::Edit;
use self::verify::Intent;
use crate::base::Span;
use crate::glsl::{Lexed, lex};
use crate::load::Options;
use crate::output::OutputError;
use crate::sketch::{DefaultSite, Notation, Parameter, Sketch, Value, Values};

#[derive(Debug, thiserror::Error)]
pub enum RewriteError {
    #[error("`{}` is not a shader file on disk; `firebox new` can make one from it", .0.display())]
    NotOnDisk(PathBuf),
    #[error("`{}` has changed since it was loaded, so nothing was written", .0.display())]
    Changed(PathBuf),
    #[error("`{}` is read-only", .0.display())]
    ReadOnly(PathBuf),
    #[error(
        "`{0}` is in a struct or a macro, or its comment cannot be read: reset it, or write a preset"
    )]
    NoPlace(String),
    #[error(
        "the value of `{name}` in `{}` has a comment or a directive inside it, so nothing was written: edit it by hand, or write a preset",
        path.display()
    )]
    Interrupted { name: String, path: PathBuf },
    #[error("nothing was written to `{}`, because {difference}: edit it by hand", path.display())]
    Unsafe {
        path: PathBuf,
        difference: verify::Difference,
    },
    #[error(
        "a preset's name is made of letters, digits, `-` and `_` that the file can hold, and is not `default`"
    )]
    BadName,
    #[error(transparent)]
    Output(#[from] OutputError),
}

/// The parameters whose defaults `values` would change, each with its value.
pub fn changes<'a>(
    sketch: &'a Sketch,
    values: &'a Values,
) -> impl Iterator<Item = (&'a Parameter, &'a Value)> {
    // A parameter that no file declares, such as a Godot shader's background, has no default to change.
    let declared = sketch
        .parameters
        .iter()
        .filter(|parameter| parameter.span.is_some());
    declared
        .filter_map(|parameter| Some((parameter, values.get(&parameter.name)?)))
        .filter(|(parameter, value)| !parameter.has_default || **value != parameter.default)
}

/// Makes `values` the defaults of `sketch`, which was loaded with `options`, and gives the files that it wrote.
pub fn write_defaults(
    sketch: &Sketch,
    options: &Options,
    values: &Values,
) -> Result<Vec<PathBuf>, RewriteError> {
    let mut edits = Vec::new();
    let mut defaults = Values::new();
    for (parameter, value) in changes(sketch, values) {
        edits.push(edit_default(sketch, parameter, value)?);
        defaults.insert(parameter.name.clone(), value.clone());
    }
    apply(sketch, options, edits, &Intent::Defaults(defaults))
}

fn edit_default(
    sketch: &Sketch,
    parameter: &Parameter,
    value: &Value,
) -> Result<Edit, RewriteError> {
    let default_site = parameter
        .default_site
        .ok_or_else(|| RewriteError::NoPlace(parameter.name.clone()))?;
    if default_site.notation != Notation::Comment && !is_only_code(sketch, default_site.span) {
        let path = sketch.sources[default_site.span.file].path.clone();
        return Err(RewriteError::Interrupted {
            name: parameter.name.clone(),
            path,
        });
    }
    let written = match default_site.notation {
        Notation::Comment => parameter.format(value, ", "),
        Notation::Glsl => parameter.shape.literal(value),
        Notation::Color3 => parameter.shape.literal(value).replacen("vec3", "color3", 1),
    };
    Ok((
        default_site.span,
        format!("{}{written}{}", default_site.before, default_site.after),
    ))
}

/// Loading the new text cannot show that a comment or an inactive branch has gone, so none may be replaced.
fn is_only_code(sketch: &Sketch, span: Span) -> bool {
    let lexed = lex(sketch.sources.text(span), span.file);
    lexed.comments.is_empty() && !lexed.tokens.iter().any(|token| token.is("#"))
}

/// Stores `values` as the preset called `name`, in place of any that has the name, and gives the file that it wrote.
pub fn write_preset(
    sketch: &Sketch,
    options: &Options,
    name: &str,
    values: &Values,
) -> Result<Vec<PathBuf>, RewriteError> {
    // A project's code lies inside strings, and a comment anywhere else would ruin the file.
    if sketch
        .passes
        .iter()
        .any(|pass| sketch.sources[pass.file].pass.is_some())
    {
        return Err(RewriteError::NotOnDisk(sketch.path().into()));
    }
    if matches!(name, "" | "default")
        || !name
            .chars()
            .all(|c| c.is_alphanumeric() || c == '-' || c == '_')
    {
        return Err(RewriteError::BadName);
    }
    // Every value, so that the preset still means the same after the defaults have changed.
    let is_kept =
        |parameter: &&Parameter| parameter.span.is_some() || values.contains_key(&parameter.name);
    let mut list = String::new();
    let mut stored = Values::new();
    for parameter in sketch.parameters.iter().filter(is_kept) {
        let value = parameter.value(values);
        list += &format!(" {}={}", parameter.name, parameter.format(value, ","));
        stored.insert(parameter.name.clone(), value.clone());
    }
    let edit = match sketch.presets.iter().find(|preset| preset.name == name) {
        Some(old) if sketch.sources.text(old.span).starts_with("/*") => {
            (old.span, format!("/* preset {name}:{list} */"))
        }
        Some(old) => (old.span, format!("// preset {name}:{list}")),
        None => {
            let source = &sketch.sources[sketch.root];
            let first_break = &source.text[source.line_end(0)..];
            let line_break = ["\r\n", "\r"]
                .into_iter()
                .find(|known| first_break.starts_with(known))
                .unwrap_or("\n");
            let place = place_for_preset(sketch);
            // The end of a script tag must not become part of the comment.
            let rest_of_line = &source.text[place.range().end..source.line_end(place.range().end)];
            let after = if rest_of_line.trim().is_empty() {
                ""
            } else {
                line_break
            };
            (place, format!("{line_break}// preset {name}:{list}{after}"))
        }
    };
    apply(
        sketch,
        options,
        vec![edit],
        &Intent::Preset {
            name,
            values: stored,
        },
    )
}

/// The end of the line that holds the last preset or parameter, or else the end of the code.
fn place_for_preset(sketch: &Sketch) -> Span {
    let source = &sketch.sources[sketch.root];
    let lexed = lex(&source.text, sketch.root);
    let presets = sketch.presets.iter().map(|preset| preset.span);
    let parameters = sketch
        .parameters
        .iter()
        .filter_map(|parameter| last_part(sketch, parameter, &lexed));
    let last = presets
        .chain(parameters)
        .filter(|span| span.file == sketch.root)
        .map(|span| span.range().end)
        .max();
    let code_end = source.text[..lexed.body.end].trim_end().len();
    let mut at = last.map_or(code_end, |last| source.line_end(last));
    // A comment, or a continued line, can run on past that.
    loop {
        match lexed
            .comments
            .iter()
            .find(|comment| comment.range().contains(&at))
        {
            Some(comment) => at = source.line_end(comment.range().end),
            None if source.text[..at].ends_with('\\') && at < source.text.len() => {
                at = source.line_end(source.text.ceil_char_boundary(at + 2))
            }
            None if at > lexed.body.end => return Span::new(sketch.root, code_end..code_end),
            None => return Span::new(sketch.root, at..at),
        }
    }
}

/// Something on the last line of a parameter's declaration, if that is in the root file, whose tokens are `lexed`.
fn last_part(sketch: &Sketch, parameter: &Parameter, lexed: &Lexed) -> Option<Span> {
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

/// Makes `edits`, unless the sketch would then differ in more than `intent`.
fn apply(
    sketch: &Sketch,
    options: &Options,
    edits: Vec<Edit>,
    intent: &Intent<'_>,
) -> Result<Vec<PathBuf>, RewriteError> {
    // This keeps a built-in shader from being loaded again by its name.
    if sketch.sources[sketch.root].encoding.is_none() {
        return Err(RewriteError::NotOnDisk(sketch.path().into()));
    }
    let edited = files::edit(sketch, edits)?;
    if let Err(difference) = verify::check(sketch, options, files::overlay(&edited), intent) {
        // A save to any other file of the sketch makes a difference too, and is then the real reason.
        files::check_unchanged(sketch)?;
        let path = edited
            .first()
            .map_or(sketch.path(), |file| &file.path)
            .to_owned();
        return Err(RewriteError::Unsafe { path, difference });
    }
    files::replace(edited)
}
