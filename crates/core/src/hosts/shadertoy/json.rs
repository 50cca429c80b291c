//! Reads both forms of Shadertoy's JSON, and picks one shader out of a file that has several.

use firebox_glsl::diagnostic::{Code, Diagnostic, Failure};
use firebox_glsl::{FileId, Sources, Span, enclosed_body};
use serde::Deserialize;
use serde_json::Value;

use crate::sketch::Credit;

/// The site's terms give this to every shader that names no other.
const DEFAULT_LICENCE: &str = "Shadertoy's default, CC BY-NC-SA 3.0, which forbids commercial use";

/// The hint that asks for a choice lists no more shaders than these.
const MOST_LISTED: usize = 40;

/// An `Object` is anything at the top of a file: a shader, or one of the wrappers round shaders.
#[derive(Default, Deserialize)]
#[serde(default)]
struct Object {
    #[serde(rename = "Shader")]
    shader: Option<Box<Object>>,
    shaders: Vec<Object>,
    #[serde(rename = "Error")]
    error: Option<String>,
    info: Info,
    renderpass: Vec<RenderPass>,
}

#[derive(Default, Deserialize)]
#[serde(default)]
struct Info {
    id: Value,
    name: Value,
    username: Value,
}

impl Info {
    fn credit(&self) -> Credit {
        let id = text(&self.id);
        // A shader that was never saved has the id -1, and no page.
        let has_page = !id.is_empty() && id.chars().all(|c| c.is_ascii_alphanumeric());
        Credit {
            default_licence: Some(DEFAULT_LICENCE),
            title: text(&self.name),
            author: text(&self.username),
            address: if has_page {
                format!("https://www.shadertoy.com/view/{id}")
            } else {
                String::new()
            },
        }
    }
}

/// A `RenderPass` is one tab of a shader, as the site wrote it.
#[derive(Default, Deserialize)]
#[serde(default)]
pub(super) struct RenderPass {
    #[serde(rename = "type")]
    pub kind: String,
    pub code: String,
    pub inputs: Vec<InputPort>,
    pub outputs: Vec<InputPort>,
}

/// An `InputPort` is one channel of a pass. The site writes a pass's output in the same form.
#[derive(Default, Deserialize)]
#[serde(default)]
pub(super) struct InputPort {
    id: Value,
    pub channel: u8,
    ctype: Option<String>,
    #[serde(rename = "type")]
    kind: Option<String>,
    src: Option<String>,
    filepath: Option<String>,
    pub sampler: PortSettings,
}

/// `PortSettings` say how a channel is sampled.
#[derive(Default, Deserialize)]
#[serde(default)]
pub(super) struct PortSettings {
    pub filter: Option<String>,
    pub wrap: Option<String>,
    vflip: Value,
    srgb: Value,
}

impl InputPort {
    /// Gives the id of the buffer or the media that it is joined to.
    pub fn id(&self) -> String {
        text(&self.id)
    }

    /// Gives its type, such as `buffer`, from either form of the JSON.
    pub fn kind(&self) -> &str {
        let given = self.ctype.as_deref().or(self.kind.as_deref());
        given.unwrap_or("texture")
    }

    /// Gives the path of its media on the site, if it has one.
    pub fn path(&self) -> Option<&str> {
        let given = self.src.as_deref().or(self.filepath.as_deref());
        given.filter(|path| !path.is_empty())
    }
}

impl PortSettings {
    /// Tells whether the picture is turned upside down, if the file says.
    pub fn flips(&self) -> Option<bool> {
        (!self.vflip.is_null()).then(|| text(&self.vflip) == "true")
    }

    /// Tells whether the picture is decoded from sRGB.
    pub fn is_srgb(&self) -> bool {
        text(&self.srgb) == "true"
    }
}

/// The site writes ids as numbers or strings, and booleans as either too.
fn text(value: &Value) -> String {
    match value {
        Value::Null => String::new(),
        Value::String(text) => text.clone(),
        other => other.to_string(),
    }
}

/// Reads the shader that `choice` names, or the only one.
pub(super) fn read(
    sources: &Sources,
    file: FileId,
    choice: Option<&str>,
) -> Result<(Credit, Vec<RenderPass>), Failure> {
    let whole = &sources[file].text;
    let body = enclosed_body(whole);
    let json = whole[body.clone()].trim_start_matches('\u{FEFF}');
    let parsed = if json.trim_start().starts_with('[') {
        serde_json::from_str(json)
    } else {
        serde_json::from_str(json).map(|object| vec![object])
    };
    let objects: Vec<Object> =
        parsed.map_err(|error| syntax_error(sources, file, body.end - json.len(), &error))?;
    if let Some(said) = objects.iter().find_map(|object| object.error.as_ref()) {
        let message = format!("this file holds no shader, only the site's message: {said}");
        return Err(Diagnostic::error(Code::BadFormat, message).into());
    }
    let mut shaders = Vec::new();
    for object in objects {
        collect_shaders(object, &mut shaders);
    }
    let chosen = choose(&shaders, choice)?;
    let shader = shaders.swap_remove(chosen);
    Ok((shader.info.credit(), shader.renderpass))
}

/// The JSON starts `skipped` bytes into the file.
fn syntax_error(
    sources: &Sources,
    file: FileId,
    skipped: usize,
    error: &serde_json::Error,
) -> Diagnostic {
    let whole = &sources[file].text;
    let earlier_lines = whole[skipped..]
        .split_inclusive('\n')
        .take(error.line().saturating_sub(1));
    let line_start = skipped + earlier_lines.map(str::len).sum::<usize>();
    let at = whole.floor_char_boundary(line_start + error.column().saturating_sub(1));
    let said = error.to_string();
    let cause = said
        .rsplit_once(" at line ")
        .map_or(said.as_str(), |(cause, _)| cause);
    let message = format!("cannot read this as Shadertoy's JSON: {cause}");
    sources.error(Code::BadFormat, Some(Span::new(file, at..at)), message)
}

fn collect_shaders(mut object: Object, shaders: &mut Vec<Object>) {
    if let Some(wrapped) = object.shader.take() {
        collect_shaders(*wrapped, shaders);
    }
    for listed in std::mem::take(&mut object.shaders) {
        collect_shaders(listed, shaders);
    }
    if !object.renderpass.is_empty() {
        shaders.push(object);
    }
}

fn choose(shaders: &[Object], choice: Option<&str>) -> Result<usize, Failure> {
    let message = match (choice, shaders.len()) {
        (_, 0) => {
            let message = "this JSON holds no Shadertoy shader: nothing in it has a `renderpass`";
            return Err(Diagnostic::error(Code::BadFormat, message).into());
        }
        (None, 1) => return Ok(0),
        (None, count) => format!("this file holds {count} shaders"),
        (Some(choice), _) => match find(shaders, choice) {
            Some(index) => return Ok(index),
            None => format!("this file has no shader `{choice}`"),
        },
    };
    let row = |(Object { info, .. }, number): (&Object, usize)| {
        format!("{number}. {} ({})", text(&info.name), text(&info.id))
    };
    let mut rows: Vec<String> = shaders.iter().zip(1..=MOST_LISTED).map(row).collect();
    if shaders.len() > MOST_LISTED {
        rows.push("and more".into());
    }
    let rows = rows.join("; ");
    let hint = format!("choose with `--shader` and a number, name or id: {rows}");
    let error = Diagnostic::error(Code::NoSuchName, message);
    Err(error.hint(hint).into())
}

/// `choice` is an id, a name, or a number from 1.
fn find(shaders: &[Object], choice: &str) -> Option<usize> {
    let is_named =
        |shader: &Object| text(&shader.info.id) == choice || text(&shader.info.name) == choice;
    shaders.iter().position(is_named).or_else(|| {
        let index = choice.parse::<usize>().ok()?.checked_sub(1)?;
        (index < shaders.len()).then_some(index)
    })
}
