//! ANGLE, the shader compiler inside Chrome and Firefox.

use std::sync::LazyLock;

use firebox_core::sketch::Language;
use firebox_core::validate::{Api, Browser, Stage};
use firebox_glsl::Tree;
use mozangle::shaders::{BuiltInResources, CompileOptions, Output, ShaderSpec, ShaderValidator};

use super::{Driver, workarounds};

/// ANGLE takes the kind of shader as OpenGL's own constant.
const FRAGMENT_SHADER: u32 = 0x8B30;
const VERTEX_SHADER: u32 = 0x8B31;

/// `Rules` says how strictly ANGLE judges a shader.
#[derive(Clone, Copy)]
pub enum Rules {
    /// This is the language itself, without WebGL's limits on loops and indices.
    Lenient(Language),
    Browser(Browser),
}

/// A `Form` says what is wanted of ANGLE.
#[derive(Clone, Copy)]
pub enum Form<'a> {
    /// It only says whether the shader is valid.
    Verdict,
    /// It writes this tree's code for a driver.
    For(Driver, &'a Tree),
}

/// An `AngleOutput` is what ANGLE makes of a valid shader.
pub struct AngleOutput {
    pub object_code: String,
    /// This holds the warnings.
    pub log: String,
}

/// Compiles `text`, or gives ANGLE's log.
pub fn compile(
    text: &str,
    stage: Stage,
    rules: Rules,
    form: Form<'_>,
) -> Result<AngleOutput, String> {
    static STARTED: LazyLock<Result<(), &str>> = LazyLock::new(mozangle::shaders::initialize);
    (*STARTED)?;

    let shader_type = match stage {
        Stage::Vertex => VERTEX_SHADER,
        Stage::Fragment => FRAGMENT_SHADER,
    };
    let spec = match rules {
        Rules::Lenient(Language::Es100) => ShaderSpec::Gles2,
        Rules::Lenient(_) => ShaderSpec::Gles3,
        Rules::Browser(Browser::Webgl1) => ShaderSpec::WebGL,
        Rules::Browser(Browser::Webgl2) => ShaderSpec::WebGL2,
    };
    let output = match form {
        Form::For(driver, _) if driver.api == Api::Desktop => Output::Glsl330Core,
        _ => Output::Essl,
    };
    let compiler = ShaderValidator::new(shader_type, spec, output, &resources(rules))
        .ok_or("ANGLE could not start")?;
    match compiler.compile(&[text], options(rules, form)) {
        Ok(()) => Ok(AngleOutput {
            object_code: compiler.object_code(),
            log: compiler.info_log(),
        }),
        Err(_) => Err(compiler.info_log()),
    }
}

/// ANGLE's defaults are the least that ES 2 allows. These are what desktop browsers offer.
fn resources(rules: Rules) -> BuiltInResources {
    let is_es100 = matches!(rules, Rules::Lenient(Language::Es100));
    let is_browser = matches!(rules, Rules::Browser(_));
    let is_webgl1 = matches!(rules, Rules::Browser(Browser::Webgl1));
    let is_webgl2 = matches!(rules, Rules::Browser(Browser::Webgl2));
    BuiltInResources {
        MaxVertexAttribs: 16,
        MaxVertexUniformVectors: 4096,
        MaxFragmentUniformVectors: 4096,
        MaxVaryingVectors: 31,
        MaxVertexOutputVectors: 31,
        MaxFragmentInputVectors: 31,
        MaxTextureImageUnits: 32,
        MaxVertexTextureImageUnits: 32,
        MaxCombinedTextureImageUnits: 64,
        MaxDrawBuffers: if is_es100 { 1 } else { 8 },
        MaxExpressionComplexity: if is_browser { 256 } else { 1024 },
        FragmentPrecisionHigh: 1,
        OES_standard_derivatives: i32::from(!is_webgl2),
        EXT_shader_texture_lod: i32::from(is_webgl1),
        EXT_frag_depth: i32::from(is_webgl1),
        EXT_draw_buffers: i32::from(is_webgl1),
        ..BuiltInResources::default()
    }
}

fn options(rules: Rules, form: Form<'_>) -> CompileOptions {
    let mut options = CompileOptions::mozangle();
    // mozangle works around these faults on every driver, which would change the picture on most.
    options.set_emulateAbsIntFunction(0);
    options.set_emulateIsnanFloatFunction(0);
    options.set_emulateAtan2FloatFunction(0);
    options.set_enforcePackingRestrictions(u64::from(matches!(rules, Rules::Browser(_))));

    let writes_code = u64::from(matches!(form, Form::For(..)));
    options.set_objectCode(writes_code);
    // Browsers start every variable at zero, and shaders have come to rely on it.
    options.set_initializeUninitializedLocals(writes_code);
    options.set_initOutputVariables(writes_code);
    if let Form::For(driver, tree) = form {
        workarounds::enable(&mut options, driver, tree);
    }
    options
}
