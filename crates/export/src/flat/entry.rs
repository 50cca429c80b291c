//! Gives the shader the entry point and the output that it needs over there.

use firebox_core::hosts::common::names::is_supplied;
use firebox_core::rewrite::globals::{LateGlobal, late_globals, written_lengths};
use firebox_glsl::Meaning;
use firebox_glsl::syntax::Declaration;

use super::destination::FlatTarget;
use super::port::Port;

impl Port<'_> {
    /// Writes the function to put after the shader. It is empty if the shader's own will do.
    pub(super) fn port_entry_point(&mut self) -> String {
        let is_webgl1 = self.destination == FlatTarget::Webgl1;
        let has_main = self.tree.definition("main").is_some();
        let output = self.own_output();
        let late = late_globals(self.tree, is_supplied);
        if has_main == is_webgl1 && output.is_none() && self.opening.is_empty() && late.is_empty() {
            return String::new();
        }
        let [colour, place] = ["fragColor", "fragCoord"].map(|name| self.names.taken.unused(name));
        let (heading, result) = if is_webgl1 {
            ("void main()".to_owned(), "gl_FragColor")
        } else {
            let heading = format!("void mainImage(out vec4 {colour}, in vec2 {place})");
            (heading, colour.as_str())
        };
        let image = self.rename_main_image();
        let call = if has_main {
            self.call_main(output, result)
        } else {
            self.call_main_image(&image, result)
        };
        // The values are cut out last, so that they take every other edit with them.
        for global in &late {
            self.move_initialiser(global);
        }
        for together in late.chunk_by(|a, b| a.global.statement.range == b.global.statement.range) {
            self.write_lengths(together[0].global.declaration);
        }

        let mut footer = String::new();
        // As on Shadertoy, a macro does not stand in for an entry point that is a function.
        let has_macro = self.parsed.expanded.macros.has("mainImage");
        if !has_main && has_macro && self.tree.definition("mainImage").is_some() {
            footer += &format!("#undef {image}\n");
        }
        footer += &format!("{heading} {{\n");
        for statement in self.opening.iter().chain(&call) {
            footer += &format!("    {statement}\n");
        }
        footer + "}"
    }

    /// Makes each `out` variable a plain global, and gives the colour in the first.
    fn own_output(&mut self) -> Option<String> {
        let tree = self.tree;
        let mut colour = None;
        let globals = tree.globals();
        for output in globals.filter(|each| tree.has_qualifier(each.declaration, "out")) {
            self.remove_qualifiers(output.declaration);
            let name = self.name_of(output.symbol);
            colour.get_or_insert(match tree.type_name(output.declaration) {
                "vec3" => format!("vec4({name}, 1.0)"),
                _ => name,
            });
        }
        colour
    }

    /// Removes all that stands before the type of `declaration`.
    pub(super) fn remove_qualifiers(&mut self, declaration: &Declaration) {
        let start = self.parsed.bytes(declaration.qualifiers.clone()).start;
        let end = self.parsed.bytes(declaration.specifier.range.clone()).start;
        self.edits.replace(start..end.max(start), "");
    }

    /// Moves the shader's `mainImage` out of the way of Shadertoy's, and gives what it is then called.
    fn rename_main_image(&mut self) -> String {
        if self.destination == FlatTarget::Webgl1 {
            return "mainImage".into();
        }
        let new = self.names.taken.unused("shaderImage");
        self.rename_global("mainImage", &new);
        new
    }

    fn rename_global(&mut self, name: &str, new: &str) {
        let is_global =
            |meaning: Meaning| meaning.symbol().is_some_and(|id| self.tree[id].is_global);
        self.edits.rename(name, is_global, new);
    }

    fn call_main_image(&self, image: &str, result: &str) -> Vec<String> {
        let colour = self.names.taken.unused("shaderColor");
        vec![
            format!("vec4 {colour} = vec4(0.0, 0.0, 0.0, 1.0);"),
            format!("{image}({colour}, gl_FragCoord.xy);"),
            // A page's canvas would let the page show through, which Shadertoy's does not.
            format!("{result} = vec4({colour}.rgb, 1.0);"),
        ]
    }

    fn call_main(&mut self, output: Option<String>, result: &str) -> Vec<String> {
        let main = self.names.taken.unused("shaderMain");
        self.rename_global("main", &main);
        let output = output.unwrap_or_else(|| self.builtin_output());
        vec![format!("{main}();"), format!("{result} = {output};")]
    }

    /// Has the shader write to a global in place of GLSL's own output, and gives the colour in that.
    fn builtin_output(&mut self) -> String {
        let colour = self.names.taken.unused("shaderColor");
        let (name, length, first) = if self.tree.uses_undeclared("gl_FragData") {
            ("gl_FragData", "[4]", "[0]")
        } else {
            ("gl_FragColor", "", "")
        };
        self.replace_global(name, None, &colour);
        self.header.push(format!("vec4 {colour}{length};"));
        colour + first
    }

    fn move_initialiser(&mut self, late: &LateGlobal<'_>) {
        let declarator = late.global.declarator;
        let value = self.tree[late.value].range.clone();
        // The `=` is the token before the value.
        let start = self.parsed.bytes(declarator.name()..value.start - 1).end;
        let assignment = self.edits.cut(start..self.parsed.bytes(value).end);
        let name = self.name_of(late.global.symbol);
        self.opening.push(format!("{name}{assignment};"));
    }

    fn write_lengths(&mut self, declaration: &Declaration) {
        for (tokens, text) in written_lengths(self.tree, declaration) {
            let bytes = self.parsed.bytes(tokens.start - 1..tokens.end);
            let before = self.parsed.bytes(tokens.start - 1..tokens.start);
            self.edits.replace(bytes, self.edits.edited(before) + &text);
        }
    }
}
