//! A shader as a browser would get it: includes resolved, and nothing repaired.

use super::{Options, Shader};
use crate::base::diagnostic::{Diagnostic, Failure};
use crate::base::text::{is_invisible, is_line_break};
use crate::base::{Span, limits};
use crate::dialect::glsl::{Host, recognise_host, setup, written_version};
use crate::dialect::shadertoy::{self, UnitFiles};
use crate::dialect::{Format, recognise};
use crate::glsl::outline::Outline;
use crate::glsl::preprocess::{Expanded, PreprocessOptions, preprocess};
use crate::glsl::{Reader, generated};
use crate::sketch::{Language, TextureKind};
use crate::translate::{self, Browser, Listing, Origin, Stage};

const SHADERTOY_UNIFORMS: &str = "precision highp float; precision highp int;
    uniform vec3 iResolution, iChannelResolution[4];
    uniform float iTime, iTimeDelta, iFrameRate, iSampleRate, iChannelTime[4];
    uniform int iFrame;
    uniform vec4 iMouse, iDate;";

/// A shader's passes, opened for work on their text as written.
pub struct Written<'a> {
    pub reader: Reader,
    options: &'a Options,
    units: Vec<UnitFiles>,
    host: Host,
    version: Option<Language>,
}

impl<'a> Written<'a> {
    pub fn open(shader: &Shader, options: &'a Options) -> Result<Self, Failure> {
        let mut reader = Reader::default();
        let root = shader.open(&mut reader)?;
        let (units, host, version) = match recognise(&mut reader, root)? {
            Format::Json => (
                shadertoy::units(&mut reader, options, root)?,
                Host::ShadertoySite,
                None,
            ),
            Format::Godot => {
                return Err(
                    Diagnostic::error("a Godot shader is not GLSL that a browser takes").into(),
                );
            }
            Format::Glsl => {
                let unit = UnitFiles {
                    files: vec![root],
                    channels: [TextureKind::Flat; 4],
                    is_cube: false,
                };
                (
                    vec![unit],
                    recognise_host(&mut reader, options, root),
                    written_version(&mut reader, root)?,
                )
            }
        };
        Ok(Self {
            reader,
            options,
            units,
            host,
            version,
        })
    }

    /// The image pass as one text, with its active includes in place and its odd spaces and line
    /// ends made plain, and the setup to preprocess that with.
    pub fn flatten(&mut self, language: Language) -> Result<(String, PreprocessOptions), Failure> {
        let files = &self.units[self.units.len() - 1].files;
        let setup = setup(
            &mut self.reader,
            self.options,
            files[0],
            self.host,
            language,
        );
        let expanded = preprocess(&mut self.reader, files, &setup)?;
        if expanded
            .flattened
            .iter()
            .map(|piece| piece.range().len() as u64)
            .sum::<u64>()
            > limits::SOURCE_BYTES
        {
            return Err(Diagnostic::error(format!(
                "with its includes it is larger than the limit of {} MiB",
                limits::SOURCE_BYTES / limits::MIB
            ))
            .into());
        }
        let mut text = String::new();
        for &piece in &expanded.flattened {
            let unix = self.reader.files.sources.text(piece).replace("\r\n", "\n");
            let plain = |c: char| {
                if is_line_break(c) {
                    '\n'
                } else if c.is_whitespace() && c != '\t' {
                    ' '
                } else {
                    c
                }
            };
            // A file's last line may be a comment, or have no end.
            if !text.is_empty() && !text.ends_with('\n') && !unix.starts_with('\n') {
                text.push('\n');
            }
            text.extend(unix.chars().filter(|c| !is_invisible(*c)).map(plain));
        }
        Ok((text, setup))
    }

    /// Preprocesses one pass with only the names that a browser, or Shadertoy, defines.
    pub fn expand(&mut self, unit: usize, language: Language) -> Result<Expanded, Failure> {
        let files = &self.units[unit].files;
        let mut setup = setup(
            &mut self.reader,
            self.options,
            files[0],
            self.host,
            language,
        );
        setup
            .host_defines
            .retain(|(name, _)| name != "GLSLVIEWER" && name != "SHADER_TOY");
        preprocess(&mut self.reader, files, &setup)
    }

    /// The verdict of `browser`, with its warnings.
    pub fn verdict(&mut self, browser: Browser) -> Result<Vec<Diagnostic>, Failure> {
        let language = match (self.host, self.version, browser) {
            (_, Some(written), _) => written,
            (Host::Plain, ..) | (.., Browser::Webgl1) => Language::Es100,
            _ => Language::Es300,
        };
        let mut warnings = Vec::new();
        for index in 0..self.units.len() {
            let expanded = self.expand(index, language)?;
            let (unit, is_shadertoy) = (&self.units[index], self.host != Host::Plain);
            let listing = listing(
                &mut self.reader,
                &expanded,
                self.options,
                is_shadertoy.then_some(unit),
                language,
            )?;
            let origin = Origin {
                sources: &self.reader.files.sources,
                file: unit.files[unit.files.len() - 1],
            };
            warnings.extend(translate::browser_verdict(
                &listing,
                Stage::Fragment,
                browser,
                origin,
            )?);
        }
        Ok(warnings)
    }
}

fn listing(
    reader: &mut Reader,
    expanded: &Expanded,
    options: &Options,
    shadertoy: Option<&UnitFiles>,
    language: Language,
) -> Result<Listing, Failure> {
    let mut listing = Listing::default();
    let version = expanded
        .directives
        .iter()
        .find(|directive| directive.name.is("version"))
        .filter(|_| shadertoy.is_none());
    if let Some(version) = version.map(|directive| directive.span) {
        // GLSL ES 3.00 wants its version on the very first line.
        if reader.files.sources[version.file].line_number(version.range().start) > 1 {
            listing.line("", None);
        }
        listing.line(reader.files.sources.text(version), Some(version));
    } else if language == Language::Es300 {
        listing.line("#version 300 es", None);
    }
    for (name, value) in &options.defines {
        listing.line(
            &format!("#define {name} {}", value.replace(['\n', '\r'], " ")),
            None,
        );
    }
    let [prototype, main] = shadertoy
        .map(|unit| shadertoy_header(&mut listing, unit, language))
        .unwrap_or_default();
    // Coming first keeps `main` from the shader's macros, which it needs only if the entry point is one.
    let is_macro = expanded.macros.has("mainImage")
        && Outline::of(&expanded.tokens)
            .definition("mainImage", &expanded.tokens)
            .is_none();
    let (before, after) = if is_macro {
        (String::new(), main)
    } else {
        (prototype + &main, String::new())
    };
    listing.tokens(&generated(&before));
    for &piece in &expanded.flattened {
        copy_as_written(
            reader,
            piece,
            version.map(|directive| directive.span),
            &mut listing,
        )?;
    }
    listing.tokens(&generated(&after));
    Ok(listing)
}

/// Writes Shadertoy's declarations, and gives a prototype of the entry point and the `main` that calls it.
fn shadertoy_header(listing: &mut Listing, unit: &UnitFiles, language: Language) -> [String; 2] {
    let (preamble, output) = match language {
        Language::Es100 => (
            "#extension GL_OES_standard_derivatives : enable",
            "gl_FragColor",
        ),
        _ => (
            "precision highp sampler3D; out highp vec4 firebox_out;",
            "firebox_out",
        ),
    };
    listing.line("#define HW_PERFORMANCE 1", None);
    listing.line(preamble, None);
    listing.tokens(&generated(SHADERTOY_UNIFORMS));
    for (number, kind) in unit.channels.iter().enumerate() {
        listing.line(
            &format!("uniform {} iChannel{number};", kind.sampler()),
            None,
        );
    }
    let (name, types, rays) = if unit.is_cube {
        ("mainCubemap", ", vec3, vec3", ", vec3(0), vec3(1)")
    } else {
        ("mainImage", "", "")
    };
    [
        format!("void {name}(out vec4, vec2{types});"),
        format!(
            "void main() {{ vec4 firebox_color; {name}(firebox_color, gl_FragCoord.xy{rays}); {output} = firebox_color; }}"
        ),
    ]
}

/// Copies the directives and code of `piece`, refusing what firebox would have cleaned away.
fn copy_as_written(
    reader: &mut Reader,
    piece: Span,
    version: Option<Span>,
    listing: &mut Listing,
) -> Result<(), Failure> {
    let lexed = reader.lexed(piece.file);
    let text = &reader.files.sources[piece.file].text;
    if lexed.body.start > 0 {
        return reader.fail(
            Some(Span::new(piece.file, 0..lexed.body.start)),
            "a browser does not take a code fence or a script tag",
        );
    }
    let in_comment = |at: usize| {
        let next = lexed
            .comments
            .partition_point(|comment| comment.range().end <= at);
        lexed
            .comments
            .get(next)
            .is_some_and(|comment| comment.range().contains(&at))
    };
    // A browser drops a byte-order mark when it decodes the file.
    let odd = text[piece.range()]
        .char_indices()
        .map(|(at, c)| (at + piece.range().start, c));
    let mut odd = odd.filter(|&(at, c)| {
        !c.is_ascii()
            && (c.is_whitespace() || is_invisible(c))
            && (at, c) != (0, '\u{FEFF}')
            && !in_comment(at)
    });
    if let Some((at, c)) = odd.next() {
        return reader.fail(
            Some(Span::new(piece.file, at..at + c.len_utf8())),
            format!(
                "a browser does not take the character U+{:04X}",
                u32::from(c)
            ),
        );
    }

    let start_of =
        |line: &std::ops::Range<usize>| lexed.tokens[line.start].span.map_or(0, |span| span.start);
    let first = lexed
        .lines
        .partition_point(|line| start_of(line) < piece.start);
    for line in lexed.lines[first..]
        .iter()
        .take_while(|line| start_of(line) < piece.end)
        .map(|line| &lexed.tokens[line.clone()])
    {
        let span = line[0]
            .span
            .zip(line[line.len() - 1].span)
            .and_then(|(first, last)| first.through(last));
        match line {
            [hash, ..] if !hash.is("#") => listing.tokens(line),
            [_, name, ..] if name.is("line") || span == version => {}
            _ => listing.line(
                &line
                    .iter()
                    .flat_map(|token| [if token.spaced { " " } else { "" }, &token.text])
                    .collect::<String>(),
                span,
            ),
        }
    }
    Ok(())
}
