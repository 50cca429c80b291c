//! Code in; text for a driver, or diagnostics, out. Needs no GPU.
//!
//! This crate is internal to firebox, and any release may change it.

mod angle;
mod driver;
mod hints;
mod log;
mod workarounds;

pub use driver::{Driver, OperatingSystem, Vendor};

use firebox_core::sketch::{Language, ShaderCode};
use firebox_core::validate::{
    Api, Browser, Listing, Origin, Precision, Stage, Validator, version_line,
};
use firebox_glsl::diagnostic::{Diagnostic, Failure};

use self::angle::{Form, Rules};

/// A `Translation` is a shader as a driver takes it.
#[derive(Clone, Debug)]
pub struct Translation {
    pub text: String,
    /// This is set when the text did not pass through ANGLE, so the driver's line numbers lead back.
    listing: Option<Listing>,
}

impl Translation {
    /// Gives the name that the driver knows a uniform by.
    pub fn uniform_name(&self, name: &str) -> String {
        match self.listing {
            Some(_) => name.to_owned(),
            None => format!("_u{}", name.replace('.', "._u")),
        }
    }

    /// Turns the log of a driver that refused this text into diagnostics.
    pub fn explain(&self, driver_log: &str, origin: Origin<'_>) -> Failure {
        match &self.listing {
            Some(listing) => log::failure(driver_log, listing, origin),
            None => log::refusal(driver_log, origin),
        }
    }
}

/// `Angle` is the validator that browsers use.
pub struct Angle;

impl Validator for Angle {
    fn validate(
        &self,
        code: &ShaderCode,
        stage: Stage,
        origin: Origin<'_>,
    ) -> Result<Vec<Diagnostic>, Failure> {
        let listing = Listing::of(code, Api::Es);
        let rules = Rules::Lenient(code.language);
        let compiled = run(&listing, stage, rules, Form::Verdict, origin)?;
        Ok(log::warnings(&compiled.log, &listing, origin))
    }

    fn validate_for(
        &self,
        browser: Browser,
        listing: &Listing,
        stage: Stage,
        origin: Origin<'_>,
    ) -> Result<Vec<Diagnostic>, Failure> {
        let rules = Rules::Browser(browser);
        let compiled = run(listing, stage, rules, Form::Verdict, origin)?;
        Ok(log::warnings(&compiled.log, listing, origin))
    }
}

/// Writes `code` as text that `driver` takes.
pub fn translate(
    code: &ShaderCode,
    stage: Stage,
    driver: Driver,
    precision: Precision,
    origin: Origin<'_>,
) -> Result<Translation, Failure> {
    let listing = Listing::of(code, driver.api);
    let (mut text, listing) = match code.language {
        Language::Es100 | Language::Es300 => {
            let form = Form::For(driver, &code.tree);
            let compiled = run(&listing, stage, Rules::Lenient(code.language), form, origin)?;
            (compiled.object_code, None)
        }
        Language::LaterEs(_) | Language::Desktop(_) => (listing.text.clone(), Some(listing)),
    };
    if precision == Precision::High {
        text = raise_precision(&text);
    }
    Ok(Translation { text, listing })
}

/// Writes a vertex shader that passes the corners through, in a language that links with `language`.
pub fn plain_vertex_shader(language: Language, api: Api) -> String {
    let (version, input) = match (language, api) {
        (Language::Es100, Api::Es) => ("#version 100".to_owned(), "attribute"),
        (Language::Es100 | Language::Es300, Api::Desktop) => ("#version 330 core".to_owned(), "in"),
        _ => (version_line(language, api), "in"),
    };
    format!(
        "{version}\n{input} vec2 corner;\nvoid main() {{ gl_Position = vec4(corner, 0.0, 1.0); }}\n"
    )
}

fn run(
    listing: &Listing,
    stage: Stage,
    rules: Rules,
    form: Form<'_>,
    origin: Origin<'_>,
) -> Result<angle::AngleOutput, Failure> {
    angle::compile(&listing.text, stage, rules, form)
        .map_err(|log| log::failure(&log, listing, origin))
}

fn raise_precision(text: &str) -> String {
    let ends_word = |c: char| !c.is_ascii_alphanumeric() && c != '_';
    let mut raised = String::with_capacity(text.len());
    for piece in text.split_inclusive(ends_word) {
        let word = piece.trim_end_matches(ends_word);
        let is_lower = matches!(word, "mediump" | "lowp");
        raised.extend([if is_lower { "highp" } else { word }, &piece[word.len()..]]);
    }
    raised
}

#[cfg(test)]
mod tests {
    use firebox_core::World;
    use firebox_core::files::MemoryFiles;
    use firebox_core::load::{self, Shader};

    use super::*;

    const DESKTOP: Driver = Driver {
        api: Api::Desktop,
        ..Driver::BROWSER
    };

    fn text_for(driver: Driver, shader: &str) -> String {
        let world = World {
            files: &MemoryFiles::of(&[("a.frag", shader)]),
            validator: &Angle,
        };
        let analysis = load::analyse(world, &Shader::File("a.frag".into()), &Default::default());
        assert_eq!(analysis.errors, []);
        let sketch = analysis.sketch.unwrap();
        let origin = Origin {
            sources: &sketch.sources,
            file: sketch.root,
        };
        let code = &sketch.passes[0].fragment;
        let translation = translate(code, Stage::Fragment, driver, Precision::High, origin);
        translation.unwrap().text
    }

    #[test]
    fn each_driver_gets_the_workarounds_for_its_own_faults() {
        use OperatingSystem::{Mac, Other, Windows};

        let shader = "void mainImage(out vec4 c, vec2 p) {
            struct Local { int n; } local = Local(iFrame);
            c.zyx[local.n] = atan(p.y, p.x);
            c.xy *= mat2(c);
            if (p.x > 1.0 || p.y > 1.0) c = texelFetchOffset(iChannel0, ivec2(p), 0, ivec2(1));
        }";
        let found = |system, vendor| {
            let api = Api::Desktop;
            let driver = Driver {
                api,
                vendor,
                system,
            };
            let text = text_for(driver, shader);
            let signs = [
                ("unfold", !text.contains("||")),
                ("struct", text.contains("_webgl_struct")),
                ("index", text.contains("dyn_index")),
                ("fetch", !text.contains("texelFetchOffset")),
                ("atan", text.contains("atan_emu")),
                ("scalarise", !text.contains("mat2(_uc)")),
            ];
            let names = signs.iter().filter(|(_, is_there)| *is_there);
            names.map(|&(name, _)| name).collect::<Vec<_>>().join(" ")
        };
        assert_eq!(found(Other, Vendor::Llvmpipe), "");
        assert_eq!(found(Other, Vendor::Nvidia), "atan scalarise");
        assert_eq!(found(Other, Vendor::Arm), "scalarise");
        assert_eq!(found(Windows, Vendor::Intel), "index");
        assert_eq!(found(Mac, Vendor::Other), "unfold struct index");
        assert_eq!(found(Mac, Vendor::Intel), "unfold struct index fetch");
    }

    #[test]
    fn only_es_drivers_are_given_precisions() {
        let body =
            "precision mediump float; precision highp sampler2D; uniform lowp sampler2D picture;
            highp vec4 look(highp sampler2D from) { return texture2D(from, vec2(0.5)); }";
        for shader in [
            format!("#version 100\n{body} void main() {{ gl_FragColor = look(picture); }}"),
            format!("#version 330\n{body} out vec4 c; void main() {{ c = look(picture); }}"),
            format!(
                "{body} void mainImage(out vec4 c, vec2 p) {{ c = look(picture) + texture(iChannel0, p); }}"
            ),
        ] {
            let desktop = text_for(DESKTOP, &shader);
            assert!(desktop.contains("sampler2D"), "{desktop}");
            assert!(!desktop.contains("precision"), "{desktop}");
            assert!(!desktop.contains("highp"), "{desktop}");
            assert!(text_for(Driver::BROWSER, &shader).contains("highp"));
        }
    }
}
