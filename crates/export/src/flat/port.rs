//! One port of a shader's text: the steps in order, and what they share.

use std::collections::HashMap;

use firebox_core::sketch::{Pass, Sketch};
use firebox_glsl::diagnostic::{Diagnostic, Failure};
use firebox_glsl::{SymbolId, Tree};

use super::destination::FlatTarget;
use super::edits::TextEdits;
use super::names::ShaderNames;
use super::parsed::ParsedText;
use crate::job::{ExportJob, Exported, refusal};

/// A `Port` is one rewrite of a shader's text for a destination.
pub(super) struct Port<'a> {
    pub job: &'a ExportJob<'a>,
    pub destination: FlatTarget,
    pub sketch: &'a Sketch,
    /// This is the shader as firebox runs it.
    pub pass: &'a Pass,
    pub names: &'a ShaderNames,
    pub parsed: &'a ParsedText,
    pub tree: &'a Tree,
    pub edits: TextEdits<'a>,
    /// These symbols have another name over there.
    pub new_names: HashMap<SymbolId, String>,
    /// These lines go before the shader.
    pub header: Vec<String>,
    /// These statements go at the start of the entry point.
    pub opening: Vec<String>,
    pub warnings: Vec<Diagnostic>,
}

impl<'a> Port<'a> {
    /// Starts a port that has changed nothing.
    pub fn new(
        job: &'a ExportJob<'a>,
        destination: FlatTarget,
        pass: &'a Pass,
        names: &'a ShaderNames,
        parsed: &'a ParsedText,
    ) -> Self {
        Self {
            job,
            destination,
            sketch: &job.tuned.sketch,
            pass,
            names,
            parsed,
            tree: &parsed.tree,
            edits: TextEdits::new(parsed),
            new_names: HashMap::new(),
            header: Vec::new(),
            opening: Vec::new(),
            warnings: Vec::new(),
        }
    }

    /// Takes every step, and gives the result. `defines` are those from `-D` that the text still needs.
    pub fn run(mut self, defines: &[(String, String)]) -> Result<Exported, Failure> {
        if self.tree.definition("main").is_none() && !self.names.taken.contains("mainImage") {
            let error = refusal("a graph is drawn by firebox itself");
            return Err(error.hint("`--to html` keeps it").into());
        }
        self.write_preamble(defines);
        self.rename_clashes();
        self.port_directives(defines);
        self.port_inputs()?;
        self.respell();
        let footer = self.port_entry_point();

        let parts = [self.header.join("\n"), self.edits.finish()?, footer];
        let trimmed = parts.iter().map(|part| part.trim_matches('\n'));
        let parts: Vec<&str> = trimmed.filter(|part| !part.is_empty()).collect();
        Ok(Exported {
            other_files: Vec::new(),
            text: parts.join("\n\n") + "\n",
            warnings: self.warnings,
        })
    }

    /// Gives what `symbol` is called over there.
    pub fn name_of(&self, symbol: SymbolId) -> String {
        let new = self.new_names.get(&symbol).cloned();
        new.unwrap_or_else(|| self.tree[symbol].name.to_string())
    }
}
