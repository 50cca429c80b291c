//! One shader to paste elsewhere. This edits the text as written, so that comments and layout stay.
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
use firebox_glsl::diagnostic::Failure;
use firebox_glsl::preprocess::PreprocessOptions;

use self::names::ShaderNames;
use self::parsed::ParsedText;
use self::port::Port;
use super::job::{ExportJob, Exported, difference, refusal};

/// Ports the shader twice: as it is written, and with its macros expanded first. One word in a macro
/// can mean two things, so the first is used only if it preprocesses over there to the code of the second.
pub fn write(job: &ExportJob<'_>, destination: FlatTarget) -> Result<Exported, Failure> {
    let mut opened = WrittenShader::open(job.world, job.shader, job.options)?;
    let [pass] = &job.tuned.sketch.passes[..] else {
        let error = refusal("it has buffers or feedback, and one file there is one pass");
        return Err(error.hint("`--to html` keeps every pass").into());
    };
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
