//! One shader to paste elsewhere. This edits the text as written, so that comments and layout stay.

mod expansion;
mod names;
mod uniforms;

use std::collections::HashSet;

use self::names::Names;
use super::edits::{Edits, bytes};
use super::{Exported, Job};
use crate::base::diagnostic::{Diagnostic, Failure};
use crate::base::{FileId, SourceFile};
use crate::dialect::glsl::{LATER_KEYWORDS, OLD_FUNCTIONS, late_globals};
use crate::glsl::outline::Outline;
use crate::glsl::preprocess::{Expanded, PreprocessOptions, preprocess};
use crate::glsl::{Reader, Token, TokenKind};
use crate::load::browser::Written;
use crate::load::{Options, Shader};
use crate::sketch::{Language, Pass};
use crate::translate::{Browser, Precision};

/// Names that Shadertoy declares, and functions that its language has and WebGL 1 leaves free.
const TAKEN_ON_SHADERTOY: &str = "iResolution iTime iTimeDelta iFrame iFrameRate iMouse iDate iSampleRate iChannelTime iChannelResolution \
    iChannel0 iChannel1 iChannel2 iChannel3 texture sinh cosh tanh asinh acosh atanh round roundEven trunc modf isnan isinf \
    transpose inverse determinant outerProduct";

#[derive(Clone, Copy, PartialEq)]
pub enum Home {
    Webgl1,
    Shadertoy,
}

impl Home {
    fn language(self) -> Language {
        if self == Self::Webgl1 {
            Language::Es100
        } else {
            Language::Es300
        }
    }

    fn browser(self) -> Browser {
        if self == Self::Webgl1 {
            Browser::Webgl1
        } else {
            Browser::Webgl2
        }
    }
}

/// Ports the shader twice: as it is written, and with its macros expanded first. Macros and conditionals can give
/// an edit another meaning, so the first is used only if it preprocesses over there to the code of the second.
pub fn write(job: &Job<'_>, home: Home) -> Result<Exported, Failure> {
    let mut opened = Written::open(job.shader, job.options)?;
    let [pass] = &job.subject.sketch.passes[..] else {
        let error = Diagnostic::error("it has buffers or feedback, and one file there is one pass");
        return Err(error.hint("`--to html` keeps every pass").into());
    };
    // Conditionals must go the way that they did here.
    let (text, setup) = opened.flatten(pass.fragment.language)?;
    let written = Text::new(job, text, &setup)?;
    let plain = Text::new(
        job,
        expansion::text(&written)?,
        &PreprocessOptions::default(),
    )?;
    let names = Names::new(written.text(), plain.text());
    let port = |text: &Text, defines| {
        let edits = Edits::new(text.text().to_owned());
        let (header, opening, warnings) = Default::default();
        Porter {
            job,
            home,
            pass,
            names: &names,
            defines,
            edits,
            header,
            opening,
            warnings,
        }
        .port(&text.expanded)
    };

    let options = Options::default();
    let open = |exported: &Exported| {
        let name = format!("{} (as exported)", job.shader.path().display());
        Written::open(
            &Shader::Text {
                name: name.into(),
                text: exported.text.clone().into(),
            },
            &options,
        )
    };
    let code_over_there =
        |exported: &Exported| expansion::code(&mut open(exported)?, home.language());

    let mut meant = port(&plain, &[])?;
    let meant_code = code_over_there(&meant)?;
    let exported = match port(&written, &job.options.defines) {
        Ok(as_written) if code_over_there(&as_written).is_ok_and(|code| code == meant_code) => {
            as_written
        }
        _ => {
            let message = "its macros or conditionals would mean something else there, so they are written expanded";
            meant
                .warnings
                .push(Diagnostic::warning(message).in_file(job.shader.path()));
            meant
        }
    };
    open(&exported)?.verdict(home.browser())?;
    Ok(exported)
}

/// A shader in one piece, and what the preprocessor makes of it.
struct Text {
    reader: Reader,
    file: FileId,
    expanded: Expanded,
}

impl Text {
    fn new(job: &Job<'_>, text: String, setup: &PreprocessOptions) -> Result<Self, Failure> {
        let mut reader = Reader::default();
        let file = reader
            .files
            .sources
            .add(SourceFile::new(job.shader.path(), text));
        let expanded = preprocess(&mut reader, &[file], setup)?;
        Ok(Self {
            reader,
            file,
            expanded,
        })
    }

    fn text(&self) -> &str {
        &self.reader.files.sources[self.file].text
    }
}

struct Porter<'a> {
    job: &'a Job<'a>,
    home: Home,
    pass: &'a Pass,
    names: &'a Names,
    /// Those from `-D` that the text still needs.
    defines: &'a [(String, String)],
    edits: Edits,
    /// Lines to go before the shader.
    header: Vec<String>,
    /// Statements for the start of the entry point.
    opening: Vec<String>,
    warnings: Vec<Diagnostic>,
}

impl Porter<'_> {
    fn port(mut self, expanded: &Expanded) -> Result<Exported, Failure> {
        let (tokens, outline) = (&expanded.tokens[..], Outline::of(&expanded.tokens));
        let has_main = outline.definition("main", tokens).is_some();
        if !has_main && !self.names.mentions("mainImage") {
            return Err(Diagnostic::error("a graph is drawn by firebox itself")
                .hint("`--to html` keeps it")
                .into());
        }
        self.directives(expanded);
        let own = outline.names(tokens);
        self.make_room(&own);
        self.undeclared(&own)?;
        let mut output = None;
        for declaration in &outline.variables {
            if ["uniform", "varying", "in"]
                .iter()
                .any(|qualifier| declaration.is(qualifier, tokens))
            {
                let parts = declaration
                    .declarators
                    .iter()
                    .map(|declarator| self.declared(tokens, declaration, declarator));
                let replacement = parts.collect::<Result<Vec<_>, _>>()?.join(" ");
                self.edits.replace(
                    bytes(&tokens[declaration.range.clone()]),
                    replacement.trim(),
                );
            } else if declaration.is("out", tokens) {
                self.edits.replace(
                    bytes(&tokens[declaration.qualifiers.clone()]).start
                        ..bytes(&tokens[declaration.type_name..=declaration.type_name]).start,
                    "",
                );
                let (name, is_vec3) = (
                    &tokens[declaration.declarators[0].name].text,
                    tokens[declaration.type_name].is("vec3"),
                );
                output.get_or_insert(if is_vec3 {
                    format!("vec4({name}, 1.0)")
                } else {
                    name.to_string()
                });
            }
        }
        self.respell(&own);

        let late = late_globals(tokens, &outline, &[]);
        let is_wrapped = has_main != (self.home == Home::Webgl1)
            || output.is_some()
            || !self.opening.is_empty()
            || !late.is_empty();
        let [colour, place] = ["fragColor", "fragCoord"].map(|name| self.names.unused(name));
        let result = if self.home == Home::Webgl1 {
            "gl_FragColor"
        } else {
            &colour
        };
        let call = if is_wrapped {
            self.displace_entry(has_main, output, result)
        } else {
            Vec::new()
        };
        for declarator in late {
            let value = declarator.initialiser.clone().unwrap_or_default();
            let after_name = bytes(&tokens[value.start - 2..value.start - 1]).end;
            let assignment = self.edits.cut(after_name..bytes(&tokens[value]).end);
            self.opening
                .push(format!("{}{assignment};", tokens[declarator.name].text));
        }

        let signature = if self.home == Home::Webgl1 {
            "void main()".to_owned()
        } else {
            format!("void mainImage(out vec4 {colour}, in vec2 {place})")
        };
        let statements: String = self
            .opening
            .iter()
            .chain(&call)
            .map(|statement| format!("    {statement}\n"))
            .collect();
        // As on Shadertoy, a macro does not stand in for an entry point that is a function.
        let is_hidden = !has_main
            && expanded.macros.has("mainImage")
            && outline.definition("mainImage", tokens).is_some();
        let undefine = if is_hidden {
            format!("#undef {}\n", self.image_name())
        } else {
            String::new()
        };
        let footer = if is_wrapped {
            format!("{undefine}{signature} {{\n{statements}}}")
        } else {
            String::new()
        };
        let parts = [self.header.join("\n"), self.edits.finish(), footer];
        let parts: Vec<&str> = parts
            .iter()
            .map(|part| part.trim_matches('\n'))
            .filter(|part| !part.is_empty())
            .collect();
        Ok(Exported {
            text: parts.join("\n\n") + "\n",
            warnings: self.warnings,
        })
    }

    fn directives(&mut self, expanded: &Expanded) {
        if self.home == Home::Webgl1 {
            for (extension, uses) in [
                ("GL_OES_standard_derivatives", ["dFdx", "dFdy", "fwidth"]),
                (
                    "GL_EXT_shader_texture_lod",
                    ["texture2DLodEXT", "textureLod", "textureCubeLodEXT"],
                ),
            ] {
                self.header.extend(
                    uses.iter()
                        .any(|name| self.pass.fragment.mentions(name))
                        .then(|| format!("#extension {extension} : enable")),
                );
            }
            self.header.extend([
                "precision highp float;".into(),
                "precision highp int;".into(),
            ]);
        }
        // Shadertoy defines the last of these itself.
        let host_names = &["GLSLVIEWER", "SHADER_TOY", "HW_PERFORMANCE"]
            [..if self.home == Home::Webgl1 { 3 } else { 2 }];
        self.header.extend(
            host_names
                .iter()
                .filter(|name| expanded.macros.is_from_host(name) && self.names.mentions(name))
                .map(|name| format!("#define {name} 1")),
        );
        let given = self.defines;
        self.header.extend(
            given.iter().map(|(name, value)| {
                format!("#define {name} {}", value.replace(['\n', '\r'], " "))
            }),
        );

        let lexed = &self.edits.lexed;
        let lines: Vec<Vec<Token>> = lexed
            .lines
            .iter()
            .map(|line| &lexed.tokens[line.clone()])
            .filter(|line| line[0].is("#"))
            .map(<[Token]>::to_vec)
            .collect();
        for line in lines {
            let word = |index: usize| line.get(index).map_or("", |token| token.text.as_str());
            let replacement = match word(1) {
                "define" if given.iter().any(|(name, _)| name == word(2)) => String::new(),
                "version" | "extension" | "line" | "pragma" | "StrictCompatibility" => {
                    String::new()
                }
                "include" => {
                    format!(
                        "#error {} was not in use, and so was left out",
                        self.edits.original(bytes(&line[2..]))
                    )
                }
                "iUniform" => self
                    .job
                    .subject
                    .sketch
                    .parameter(word(3))
                    .map(|parameter| self.baked(parameter))
                    .unwrap_or_default(),
                directive if directive.starts_with('i') && !directive.starts_with("if") => {
                    format!("// {}", self.edits.original(bytes(&line)))
                }
                _ => continue,
            };
            self.edits.replace(bytes(&line), replacement);
        }
    }

    /// Renames what the shader has of its own under a name that is taken over there.
    fn make_room(&mut self, own: &HashSet<&str>) {
        self.edits.rename(
            "__VERSION__",
            &self.pass.fragment.language.version().to_string(),
        );
        if self.home == Home::Webgl1 {
            return;
        }
        if self.pass.fragment.language == Language::Es100
            && self.names.mentions("GL_OES_standard_derivatives")
        {
            let stand_in = self.names.unused("HAS_DERIVATIVES");
            self.edits.rename("GL_OES_standard_derivatives", &stand_in);
            self.header.push(format!("#define {stand_in} 1"));
        }
        let is_fed = |name: &str| {
            self.pass.feeds.iter().any(|feed| feed.uniform == name)
                || self
                    .pass
                    .channels
                    .iter()
                    .any(|channel| channel.name == name)
        };
        for name in TAKEN_ON_SHADERTOY
            .split_whitespace()
            .filter(|name| !is_fed(name))
        {
            let is_uniform_name = name.as_bytes()[1].is_ascii_uppercase();
            if own.contains(name) || (is_uniform_name && self.names.declarations_of(name) > 0) {
                self.edits.rename(name, &self.names.unused(name));
            }
        }
    }

    fn respell(&mut self, own: &HashSet<&str>) {
        let (home, raises, was_es100) = (
            self.home,
            self.job.precision == Precision::High,
            self.pass.fragment.language == Language::Es100,
        );
        self.edits.respell(|token, next| {
            let (word, is_builtin_call) = (
                token.text.as_str(),
                next == "(" && !own.contains(token.text.as_str()),
            );
            Some(match (home, word) {
                (_, "mediump" | "lowp") if raises => "highp".into(),
                (Home::Webgl1, "texture") if is_builtin_call => "texture2D".into(),
                (Home::Webgl1, "textureLod") if is_builtin_call => "texture2DLodEXT".into(),
                (Home::Webgl1, _)
                    if token.kind == TokenKind::Number && !word.contains(['x', 'X']) =>
                {
                    word.strip_suffix(['f', 'F'])?.into()
                }
                (Home::Webgl1, _) => return None,
                _ if is_builtin_call => {
                    OLD_FUNCTIONS.iter().find(|(old, _)| *old == word)?.1.into()
                }
                _ if was_es100 && LATER_KEYWORDS.contains(&word) => {
                    self.names.unused(&format!("{word}_"))
                }
                _ => return None,
            })
        });
    }

    /// What the shader's own `mainImage` is called once something wraps it.
    fn image_name(&self) -> String {
        if self.home == Home::Webgl1 {
            "mainImage".into()
        } else {
            self.names.unused("shaderImage")
        }
    }

    /// Moves the shader's own entry point aside, and gives the statements that call it from the new one.
    fn displace_entry(
        &mut self,
        has_main: bool,
        output: Option<String>,
        result: &str,
    ) -> Vec<String> {
        let ([colour, main], image) = (
            ["shaderColor", "shaderMain"].map(|name| self.names.unused(name)),
            self.image_name(),
        );
        self.edits.rename("mainImage", &image);
        if !has_main {
            // A page's canvas would let the page show through, which Shadertoy's does not.
            return vec![
                format!("vec4 {colour} = vec4(0.0, 0.0, 0.0, 1.0);"),
                format!("{image}({colour}, gl_FragCoord.xy);"),
                format!("{result} = vec4({colour}.rgb, 1.0);"),
            ];
        }
        self.edits.rename("main", &main);
        let output = output.unwrap_or_else(|| {
            let is_array = self.pass.fragment.mentions("gl_FragData")
                || self.pass.fragment.mentions("glFragData");
            let (name, length, first) = if is_array {
                ("gl_FragData", "[4]", "[0]")
            } else {
                ("gl_FragColor", "", "")
            };
            self.edits.rename(name, &colour);
            self.header.push(format!("vec4 {colour}{length};"));
            colour + first
        });
        vec![format!("{main}();"), format!("{result} = {output};")]
    }
}
