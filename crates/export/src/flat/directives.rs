//! What becomes of a shader's directives, and which it needs added.

use firebox_core::hosts::common::directives::is_directive;
use firebox_core::sketch::Language;
use firebox_glsl::Token;

use super::destination::FlatTarget;
use super::parsed::bytes;
use super::port::Port;

/// WebGL 1 has these only as extensions. Each comes with the functions that need it.
const EXTENSIONS: [(&str, [&str; 3]); 2] = [
    ("GL_OES_standard_derivatives", ["dFdx", "dFdy", "fwidth"]),
    (
        "GL_EXT_shader_texture_lod",
        ["texture2DLodEXT", "textureLod", "textureCubeLodEXT"],
    ),
];

impl Port<'_> {
    /// Gives the shader the extensions, precision and macros that it had here.
    pub(super) fn write_preamble(&mut self, defines: &[(String, String)]) {
        let mut host_macros = vec!["GLSLVIEWER", "SHADER_TOY"];
        if self.destination == FlatTarget::Webgl1 {
            for (extension, functions) in EXTENSIONS {
                let mut undeclared = self.pass.fragment.tree.undeclared_words();
                if undeclared.any(|word| word.is_any(&functions)) {
                    self.header.push(format!("#extension {extension} : enable"));
                }
            }
            self.header.push("precision highp float;".into());
            self.header.push("precision highp int;".into());
            // Shadertoy defines this one itself.
            host_macros.push("HW_PERFORMANCE");
        }
        let taken = &self.names.taken;
        for name in host_macros {
            if self.parsed.expanded.macros.is_from_host(name) && taken.contains(name) {
                self.header.push(format!("#define {name} 1"));
            }
        }
        for (name, value) in defines {
            let value = value.replace(['\n', '\r'], " ");
            self.header.push(format!("#define {name} {value}"));
        }

        let language = self.pass.fragment.language;
        let version = language.version().to_string();
        self.edits.rename("__VERSION__", |_| false, &version);
        let (derivatives, _) = EXTENSIONS[0];
        let loses_extension =
            self.destination == FlatTarget::Shadertoy && language == Language::Es100;
        if loses_extension && taken.contains(derivatives) {
            let stand_in = taken.unused("HAS_DERIVATIVES");
            self.edits.rename(derivatives, |_| false, &stand_in);
            self.header.push(format!("#define {stand_in} 1"));
        }
    }

    /// Removes or rewrites each directive that would mean nothing there.
    pub(super) fn port_directives(&mut self, defines: &[(String, String)]) {
        let parsed = self.parsed;
        for line in parsed.lexed.token_lines().filter(|line| line[0].is("#")) {
            let word = |index: usize| line.get(index).map_or("", |token| token.text.as_str());
            let written = |tokens: &[Token]| &parsed.text()[bytes(tokens)];
            let replacement = match word(1) {
                "define" if defines.iter().any(|(name, _)| name == word(2)) => String::new(),
                "version" | "extension" | "line" | "pragma" | "StrictCompatibility" => {
                    String::new()
                }
                "include" => {
                    let name = written(&line[2..]);
                    format!("#error {name} was not in use, and so was left out")
                }
                "iUniform" => self.bake_directive(word(3)),
                name if is_directive(name) => format!("// {}", written(line)),
                _ => continue,
            };
            self.edits.replace(bytes(line), replacement);
        }
    }

    /// Where the code declares the uniform too, that declaration is the one to bake.
    fn bake_directive(&mut self, name: &str) -> String {
        match self.sketch.parameter(name) {
            Some(parameter) if self.tree.global(name).is_none() => self.bake(parameter, name),
            _ => String::new(),
        }
    }
}
