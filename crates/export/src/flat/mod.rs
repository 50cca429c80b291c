//! One shader to paste elsewhere. This edits the text as written, so that comments and layout stay.
//! A shader that cannot be ported so is written afresh from its `Module`.
//!
//! In these files, "here" is firebox and "there" is the destination.

mod blocks;
mod destination;
mod directives;
mod edits;
mod entry;
mod expansion;
mod inputs;
mod names;
mod parsed;
mod port;
mod spelling;

pub use destination::FlatTarget;

use firebox_core::load::{Options, Shader, WrittenShader};
use firebox_core::media::Media;
use firebox_core::sketch::Pass;
use firebox_glsl::diagnostic::Failure;
use firebox_glsl::preprocess::PreprocessOptions;

use self::names::ShaderNames;
use self::parsed::ParsedText;
use self::port::Port;
use crate::job::{ExportJob, Exported, difference};
use crate::write::comment_lines;
use crate::{convert, glsl};

/// Writes a sketch of one pass for `destination`, as close to its own text as that allows.
pub fn write(
    job: &ExportJob<'_>,
    destination: FlatTarget,
    media: &dyn Media,
) -> Result<Exported, Failure> {
    let sketch = &job.tuned.sketch;
    let pass = convert::only_pass(job)?;
    // The text of a surface does not say how it is laid over its background.
    if sketch.surface.is_none()
        && let Ok(mut exported) = port_text(job, pass, destination)
    {
        let credit = convert::given_credit_lines(sketch, &mut exported.warnings);
        if !credit.is_empty() {
            exported.text = format!("{}\n{}", comment_lines(&credit), exported.text);
        }
        return Ok(exported);
    }
    let module = convert::module(job, media)?;
    match destination {
        FlatTarget::Webgl1 => glsl::webgl1(job, module),
        FlatTarget::Shadertoy => glsl::shadertoy(job, module),
    }
}

/// Ports the shader twice: as it is written, and with its macros expanded first. One word in a macro
/// can mean two things, so the first is used only if it preprocesses over there to the code of the second.
fn port_text(
    job: &ExportJob<'_>,
    pass: &Pass,
    destination: FlatTarget,
) -> Result<Exported, Failure> {
    let mut opened = WrittenShader::open(job.world, job.shader, job.options)?;
    let path = job.shader.path();
    // Conditionals must go the way that they did here.
    let language = pass.fragment.language;
    let (text, options) = opened.flatten(language)?;
    let written = ParsedText::new(path, text, &options, language)?;
    let expanded = expansion::text(&written)?;
    let plain = ParsedText::new(path, expanded, &PreprocessOptions::default(), language)?;
    let renamed_builtins = blocks::renamed_builtins(&plain, pass);
    let without_blocks =
        |parsed: ParsedText, options: &PreprocessOptions| match blocks::opened_text(&parsed)? {
            Some(text) => ParsedText::new(path, text, options, language),
            None => Ok(parsed),
        };
    let written = without_blocks(written, &options)?;
    let plain = without_blocks(plain, &PreprocessOptions::default())?;
    let names = ShaderNames::new(&written, &plain);

    let no_options = Options::default();
    let open = |exported: &Exported| {
        let shader = Shader::Text {
            name: format!("{} (as exported)", path.display()).into(),
            text: exported.text.clone().into(),
        };
        WrittenShader::open(job.world, &shader, &no_options)
    };
    let exported_code =
        |exported: &Exported| expansion::code(&mut open(exported)?, destination.language());

    let mut meant = Port::new(job, destination, pass, &names, &plain).run(&[])?;
    let meant_code = exported_code(&meant)?;
    let as_written = Port::new(job, destination, pass, &names, &written).run(&job.options.defines);
    let mut exported = match as_written {
        Ok(exported) if exported_code(&exported).is_ok_and(|code| code == meant_code) => exported,
        _ => {
            let message = "its macros or conditionals would mean something else there, so they are written expanded";
            meant.warnings.push(difference(message).in_file(path));
            meant
        }
    };
    if destination == FlatTarget::Webgl1 {
        exported.warnings.extend(renamed_builtins);
    }
    if pass.vertex.is_some() {
        let message = "its vertex shader is left out, so the varyings may differ";
        exported.warnings.push(difference(message).in_file(path));
    }
    open(&exported)?.verdict(destination.browser())?;
    Ok(exported)
}
