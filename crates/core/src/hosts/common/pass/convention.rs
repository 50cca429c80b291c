//! Which kind of program a pass of GLSL is, and the macros that it can count on.

use firebox_glsl::preprocess::{PreprocessOptions, survey};
use firebox_glsl::{FileId, Grammar, Token, Tree};

use crate::files::Reader;
use crate::hosts::common::Options;
use crate::hosts::common::directives::is_directive;
use crate::sketch::Language;

/// A `Convention` says whether a pass has its own `main`, and so which macros it can count on.
#[derive(Clone, Copy, PartialEq)]
pub enum Convention {
    OwnMain,
    /// This is a file that has `mainImage` in place of `main`.
    MainImageFile,
    /// This is a pass of a site's project, which always gets its `main` from the site.
    ProjectPass,
}

impl Convention {
    /// Tells the convention of a file that stands alone, by its active entry point.
    pub fn of_file(reader: &mut Reader, options: &Options, file: FileId) -> Self {
        let is_image = |token: &Token| token.is_any(&["mainImage", "mainCubemap"]);
        let mut has_main = false;
        let mut has_image = false;
        let mut is_conditional = false;
        for (line, is_enclosed) in reader.lexed(file).lines_and_conditions() {
            let main = line.iter().any(|token| token.is("main"));
            let image = line.iter().any(is_image);
            has_main |= main;
            has_image |= image;
            is_conditional |= is_enclosed && (main || image);
        }
        // Most files name one entry point, outside any conditional, and need no closer look.
        let is_plain = if has_main != has_image && !is_conditional {
            has_main
        } else {
            let as_wrapped =
                Self::MainImageFile.preprocess_options(reader, options, file, Language::Es300);
            let active = survey(reader, file, &as_wrapped);
            let has_active_image =
                active.tokens.iter().any(is_image) || active.macros.has("mainImage");
            let tree = Tree::parse(active.tokens, Grammar::Es);
            tree.definition("main").is_some() || (has_main && !has_active_image)
        };
        if is_plain {
            Self::OwnMain
        } else {
            Self::MainImageFile
        }
    }

    /// Says whether a macro is one that a desktop tool defines, and that a browser would not.
    pub fn is_tools_macro(name: &str) -> bool {
        matches!(name, "GLSLVIEWER" | "SHADER_TOY")
    }

    /// Says how to preprocess `file` as `language`, with the macros of both.
    pub fn preprocess_options(
        self,
        reader: &mut Reader,
        options: &Options,
        file: FileId,
        language: Language,
    ) -> PreprocessOptions {
        let of_host: &[&str] = match self {
            Self::OwnMain if !has_directives(reader, file) => &["GLSLVIEWER"],
            Self::OwnMain | Self::MainImageFile => &["HW_PERFORMANCE", "SHADER_TOY"],
            Self::ProjectPass => &["HW_PERFORMANCE"],
        };
        let of_language: &[&str] = match language {
            Language::Es100 => &[
                "GL_ES",
                "GL_FRAGMENT_PRECISION_HIGH",
                "GL_OES_standard_derivatives",
            ],
            Language::Es300 | Language::LaterEs(_) => &["GL_ES", "GL_FRAGMENT_PRECISION_HIGH"],
            Language::Desktop(_) => &["GL_core_profile"],
        };
        let path = &reader.files.sources[file].path;
        let mut options = options.for_preprocessor(reader.files.system, path);
        let defines = &mut options.host_defines;
        let names = of_host.iter().chain(of_language);
        defines.extend(names.map(|&name| (name.into(), "1".into())));
        defines.push(("__VERSION__".into(), language.version().to_string()));
        options
    }
}

/// Says whether the file has a directive such as `#iChannel0`. An inactive one counts: this decides which
/// macros are defined, and so what is active.
pub fn has_directives(reader: &mut Reader, file: FileId) -> bool {
    let lexed = reader.lexed(file);
    let mut lines = lexed.token_lines();
    lines.any(|line| matches!(line, [hash, name, ..] if hash.is("#") && is_directive(&name.text)))
}

/// Says whether the file is desktop GLSL, or has another entry point or more passes. A host of one `main` in
/// a browser would lose those.
pub fn needs_plain_host(reader: &mut Reader, options: &Options, file: FileId) -> bool {
    let lexed = reader.lexed(file);
    let is_desktop = |line: &[Token]| match line {
        [hash, name, number, rest @ ..] if hash.is("#") && name.is("version") => {
            !number.is("100") && !rest.iter().any(|word| word.is("es"))
        }
        _ => false,
    };
    let signs = [
        "mainSound",
        "backbuffer",
        "u_backbuffer",
        "BUFFER_0",
        "DOUBLE_BUFFER_0",
    ];
    lexed.has_any(&signs)
        || lexed.token_lines().any(is_desktop)
        || has_directives(reader, file)
        // A port from Shadertoy often keeps its `mainImage`, and calls that from `main`.
        || (lexed.has_any(&["mainImage"])
            && Convention::of_file(reader, options, file) != Convention::OwnMain)
}

/// Parses the code of `file` that a browser would find active, for questions that come before a load.
pub fn active_tree(reader: &mut Reader, options: &Options, file: FileId) -> Tree {
    let options = Convention::OwnMain.preprocess_options(reader, options, file, Language::Es300);
    Tree::parse(survey(reader, file, &options).tokens, Grammar::Es)
}
