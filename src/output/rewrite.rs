//! "Write to file": stores values in the shader's own comments, and changes no other byte.

use std::collections::BTreeMap;
use std::path::PathBuf;

use super::OutputError;
use super::atomic::Draft;
use crate::limits;
use crate::sketch::{Notation, Parameter, Sketch, Value, Values};
use crate::source::{FileId, Span, disk, lex, text};

#[derive(Debug, thiserror::Error)]
pub enum RewriteError {
    #[error("`{}` is not a shader file on disk; `firebox new` can make one from it", .0.display())]
    NotOnDisk(PathBuf),
    #[error("`{}` has changed since it was loaded, so nothing was written", .0.display())]
    Changed(PathBuf),
    #[error("`{}` is read-only", .0.display())]
    ReadOnly(PathBuf),
    #[error("`{0}` is in a struct or a macro, or its comment cannot be read: reset it, or write a preset")]
    NoPlace(String),
    #[error("a preset's name is made of letters, digits, `-` and `_` that the file can hold, and is not `default`")]
    BadName,
    #[error(transparent)]
    Output(#[from] OutputError),
}

/// The parameters whose defaults `values` would change, each with its value.
pub fn changes<'a>(sketch: &'a Sketch, values: &'a Values) -> impl Iterator<Item = (&'a Parameter, &'a Value)> {
    // A parameter that no file declares, such as a Godot shader's background, has no default to change.
    let declared = sketch.parameters.iter().filter(|parameter| parameter.span.is_some());
    declared
        .filter_map(|parameter| Some((parameter, values.get(&parameter.name)?)))
        .filter(|(parameter, value)| !parameter.has_default || **value != parameter.default)
}

/// Makes `values` the defaults, and gives the files that it wrote.
pub fn write_defaults(sketch: &Sketch, values: &Values) -> Result<Vec<PathBuf>, RewriteError> {
    let edit = |(parameter, value): (&Parameter, &Value)| {
        let slot = parameter.slot.ok_or_else(|| RewriteError::NoPlace(parameter.name.clone()))?;
        let written = match slot.notation {
            Notation::Comment => parameter.format(value, ", "),
            Notation::Glsl => parameter.shape.literal(value),
            Notation::Color3 => parameter.shape.literal(value).replacen("vec3", "color3", 1),
        };
        Ok((slot.span, format!("{}{written}{}", slot.before, slot.after)))
    };
    apply(sketch, changes(sketch, values).map(edit).collect::<Result<_, RewriteError>>()?)
}

/// Stores `values` as the preset called `name`, in place of any that has the name, and gives the file that it wrote.
pub fn write_preset(sketch: &Sketch, name: &str, values: &Values) -> Result<Vec<PathBuf>, RewriteError> {
    // A project's code lies inside strings, and a comment anywhere else would ruin the file.
    if sketch.passes.iter().any(|pass| sketch.sources[pass.file].pass.is_some()) {
        return Err(RewriteError::NotOnDisk(sketch.path().into()));
    }
    if matches!(name, "" | "default") || !name.chars().all(|c| c.is_alphanumeric() || c == '-' || c == '_') {
        return Err(RewriteError::BadName);
    }
    // Every value, so that the preset still means the same after the defaults have changed.
    let kept =
        sketch.parameters.iter().filter(|parameter| parameter.span.is_some() || values.contains_key(&parameter.name));
    let list: String = kept
        .map(|parameter| format!(" {}={}", parameter.name, parameter.format(parameter.value(values), ",")))
        .collect();
    let edit = match sketch.presets.iter().find(|preset| preset.name == name) {
        Some(old) if sketch.sources.text(old.span).starts_with("/*") => {
            (old.span, format!("/* preset {name}:{list} */"))
        }
        Some(old) => (old.span, format!("// preset {name}:{list}")),
        None => {
            let source = &sketch.sources[sketch.root];
            let first_break = &source.text[source.line_end(0)..];
            let line_break = ["\r\n", "\r"].into_iter().find(|known| first_break.starts_with(known)).unwrap_or("\n");
            let place = place_for_preset(sketch);
            // The end of a script tag must not become part of the comment.
            let rest_of_line = &source.text[place.range().end..source.line_end(place.range().end)];
            let after = if rest_of_line.trim().is_empty() { "" } else { line_break };
            (place, format!("{line_break}// preset {name}:{list}{after}"))
        }
    };
    apply(sketch, vec![edit])
}

/// The end of the line that holds the last preset or parameter, or else the end of the code.
fn place_for_preset(sketch: &Sketch) -> Span {
    let source = &sketch.sources[sketch.root];
    let lexed = lex(&source.text, sketch.root);
    let spans = sketch
        .presets
        .iter()
        .map(|preset| preset.span)
        .chain(sketch.parameters.iter().filter_map(|parameter| parameter.span));
    let last = spans.filter(|span| span.file == sketch.root).map(|span| span.range().end).max();
    let code_end = source.text[..lexed.body.end].trim_end().len();
    let mut at = last.map_or(code_end, |last| source.line_end(last));
    // A comment, or a continued line, can run on past that.
    loop {
        match lexed.comments.iter().find(|comment| comment.range().contains(&at)) {
            Some(comment) => at = source.line_end(comment.range().end),
            None if source.text[..at].ends_with('\\') && at < source.text.len() => {
                at = source.line_end(source.text.ceil_char_boundary(at + 2))
            }
            None if at > lexed.body.end => return Span::new(sketch.root, code_end..code_end),
            None => return Span::new(sketch.root, at..at),
        }
    }
}

/// Every file is checked and drafted before any is replaced.
fn apply(sketch: &Sketch, edits: Vec<(Span, String)>) -> Result<Vec<PathBuf>, RewriteError> {
    let mut by_file: BTreeMap<FileId, BTreeMap<Span, String>> = BTreeMap::new();
    for (span, replacement) in edits {
        by_file.entry(span.file).or_default().insert(span, replacement);
    }
    let paths = by_file.keys().map(|&file| sketch.sources[file].path.clone()).collect();
    let mut drafts = Vec::new();
    for (file, edits) in by_file {
        let source = &sketch.sources[file];
        let path = || source.path.clone();
        let encoding = source.encoding.ok_or_else(|| RewriteError::NotOnDisk(path()))?;
        let mut edited = source.text.clone();
        edits.iter().rev().for_each(|(span, replacement)| edited.replace_range(span.range(), replacement));

        if source.path.metadata().is_ok_and(|metadata| metadata.permissions().readonly()) {
            return Err(RewriteError::ReadOnly(path()));
        }
        let draft = Draft::with(&source.path, &text::encode(&edited, encoding).ok_or(RewriteError::BadName)?)?;
        // This may be the only copy of someone's work, so it must be on the disk before the old one goes.
        draft.file().sync_all().map_err(OutputError::writing(&source.path))?;
        if disk::read(&source.path, limits::SOURCE_BYTES).ok() != text::encode(&source.text, encoding) {
            return Err(RewriteError::Changed(path()));
        }
        drafts.push(draft);
    }
    drafts.into_iter().try_for_each(Draft::publish)?;
    Ok(paths)
}

#[cfg(test)]
mod tests {
    use std::fs;
    use std::path::Path;

    use super::*;
    use crate::dialect::{self, Shader};
    use crate::source::text::Encoding;

    const MAIN: &str = "void main() {}";

    fn load(path: &Path) -> Sketch {
        dialect::load(&Shader::File(path.into()), &Default::default(), &mut Default::default()).outcome.unwrap()
    }

    fn values(pairs: &[(&str, &[f64])]) -> Values {
        pairs.iter().map(|(name, value)| ((*name).to_owned(), value.to_vec())).collect()
    }

    #[test]
    fn each_way_of_giving_a_default_is_edited_in_place() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("a.frag");
        for (before, value, after) in [
            ("uniform float p; // = 0.55 in 0..1 Heat", &[0.25][..], "uniform float p; // = 0.25 in 0..1 Heat"),
            ("uniform vec3 p; //=1,0.45,0 color", &[0.0, 0.5, 1.0], "uniform vec3 p; //=0, 0.5, 1 color"),
            ("uniform int p; // = b of a|b", &[0.0], "uniform int p; // = a of a|b"),
            (
                "shader_type spatial;\nuniform float p : hint_range(0, 4) = 1; // a",
                &[2.5],
                "shader_type spatial;\nuniform float p : hint_range(0, 4) = 2.5; // a",
            ),
            (
                "shader_type spatial;\nuniform vec3 p : source_color;",
                &[0.0, 0.5, 1.0],
                "shader_type spatial;\nuniform vec3 p : source_color = vec3(0.0, 0.5, 1.0);",
            ),
            ("uniform float p; // in 0-1 units", &[2.0], "uniform float p; // = 2 - in 0-1 units"),
            ("uniform bool p;", &[1.0], "uniform bool p; // = true"),
            ("uniform float p; // how hot", &[2.0], "uniform float p; // = 2 how hot"),
            ("uniform float p, q; // = 3", &[2.0], "uniform float p /* = 2 */, q; // = 3"),
            ("uniform vec2 p = vec2(1.0) * 2.0;", &[3.0, 4.0], "uniform vec2 p = vec2(3.0, 4.0);"),
            (
                "#iUniform color3 p = color3(1) in {0, 1}",
                &[0.0, 0.5, 1.0],
                "#iUniform color3 p = color3(0.0, 0.5, 1.0) in {0, 1}",
            ),
        ] {
            fs::write(&path, format!("{before}\n{MAIN}")).unwrap();
            write_defaults(&load(&path), &values(&[("p", value)])).unwrap();
            assert_eq!(fs::read_to_string(&path).unwrap(), format!("{after}\n{MAIN}"));
            assert_eq!(load(&path).parameter("p").unwrap().default, value);
        }
    }

    #[cfg(unix)]
    #[test]
    fn encoding_line_ends_mode_and_links_are_kept() {
        use std::os::unix::fs::{PermissionsExt, symlink};

        let folder = tempfile::tempdir().unwrap();
        let (real, link) = (folder.path().join("real.frag"), folder.path().join("link.frag"));
        symlink(&real, &link).unwrap();
        for (mark, encoding) in [("\u{FEFF}", Encoding::Utf16Le), ("", Encoding::Legacy), ("\u{FEFF}", Encoding::Utf8)]
        {
            let bytes = |preset: &str| {
                text::encode(&format!("{mark}// très\r\nuniform float p; /* a\r\nb */{preset}\r\n{MAIN}"), encoding)
                    .unwrap()
            };
            fs::write(&real, bytes("")).unwrap();
            fs::set_permissions(&real, fs::Permissions::from_mode(0o640)).unwrap();
            write_preset(&load(&link), "hot", &values(&[("p", &[9.0])])).unwrap();
            write_preset(&load(&link), "hot", &values(&[("p", &[2.0])])).unwrap();

            assert_eq!(fs::read(&real).unwrap(), bytes("\r\n// preset hot: p=2"));
            assert_eq!(real.metadata().unwrap().permissions().mode() & 0o777, 0o640);
            assert!(link.is_symlink());
        }
    }

    #[test]
    fn a_preset_stays_inside_what_encloses_the_code() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("a.frag");
        fs::write(folder.path().join("p.glsl"), "uniform float p;").unwrap();
        for (code, gap, closer) in [
            ("<script>uniform float p; void main() {}", "\n", "</script>"),
            ("<script>uniform float p; void main() {} // end", "\n", "</script>\n"),
            ("```glsl\n#include \"p.glsl\"\nvoid main() {}", "", "\n```\n"),
        ] {
            fs::write(&path, format!("{code}{closer}")).unwrap();
            write_preset(&load(&path), "hot", &values(&[("p", &[2.0])])).unwrap();
            assert_eq!(fs::read_to_string(&path).unwrap(), format!("{code}\n// preset hot: p=2{gap}{closer}"));
            assert_eq!(load(&path).presets[0].values, values(&[("p", &[2.0])]));
        }
    }

    #[test]
    fn a_json_project_is_never_written() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("a.json");
        let text = r#"{"renderpass": [{"code": "uniform float p; void mainImage(out vec4 c, vec2 at) {}"}]}"#;
        fs::write(&path, text).unwrap();
        let (sketch, values) = (load(&path), values(&[("p", &[2.0])]));

        assert!(matches!(write_preset(&sketch, "hot", &values), Err(RewriteError::NotOnDisk(_))));
        assert!(matches!(write_defaults(&sketch, &values), Err(RewriteError::NotOnDisk(_))));
        assert_eq!(fs::read_to_string(&path).unwrap(), text);
    }

    #[test]
    fn a_default_goes_to_the_file_that_declares_it() {
        let folder = tempfile::tempdir().unwrap();
        let (path, included) = (folder.path().join("a.frag"), folder.path().join("p.glsl"));
        fs::write(&included, "uniform float p; // = 1").unwrap();
        fs::write(&path, format!("#include \"p.glsl\"\n{MAIN}")).unwrap();

        let written = write_defaults(&load(&path), &values(&[("p", &[2.0])])).unwrap();
        assert_eq!(fs::read_to_string(&included).unwrap(), "uniform float p; // = 2");
        assert_eq!(written, [included]);
    }

    #[test]
    fn a_file_that_changed_underneath_is_left_alone() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("a.frag");
        fs::write(&path, format!("uniform float p; // = 1\n{MAIN}")).unwrap();
        let sketch = load(&path);
        fs::write(&path, "newer work").unwrap();

        assert!(matches!(write_defaults(&sketch, &values(&[("p", &[2.0])])), Err(RewriteError::Changed(_))));
        assert_eq!(fs::read_to_string(&path).unwrap(), "newer work");
        assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1);
    }
}
