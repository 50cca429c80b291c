//! One port of a shader's text: the steps in order, and what they share.

use std::collections::HashMap;

use firebox_core::sketch::Pass;
use firebox_glsl::diagnostic::{Code, Diagnostic, Failure};
use firebox_glsl::{SymbolId, Tree};

use super::destination::FlatTarget;
use super::edits::TextEdits;
use super::names::Names;
use super::parsed::ParsedText;
use crate::job::{ExportJob, Exported};

pub(super) struct Port<'a> {
    pub job: &'a ExportJob<'a>,
    pub destination: FlatTarget,
    /// The shader as firebox runs it.
    pub pass: &'a Pass,
    pub names: &'a Names,
    pub parsed: &'a ParsedText,
    pub tree: &'a Tree,
    pub edits: TextEdits<'a>,
    /// The symbols that have another name over there.
    pub new_names: HashMap<SymbolId, String>,
    /// Lines to go before the shader.
    pub header: Vec<String>,
    /// Statements for the start of the entry point.
    pub opening: Vec<String>,
    pub warnings: Vec<Diagnostic>,
}

impl<'a> Port<'a> {
    pub fn new(
        job: &'a ExportJob<'a>,
        destination: FlatTarget,
        pass: &'a Pass,
        names: &'a Names,
        parsed: &'a ParsedText,
    ) -> Self {
        Self {
            job,
            destination,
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

    /// `defines` are those from `-D` that the text still needs.
    pub fn run(mut self, defines: &[(String, String)]) -> Result<Exported, Failure> {
        if self.tree.definition("main").is_none() && !self.names.taken.contains("mainImage") {
            let error = Diagnostic::error(Code::CannotExport, "a graph is drawn by firebox itself");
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
            text: parts.join("\n\n") + "\n",
            warnings: self.warnings,
        })
    }

    /// What `symbol` is called over there.
    pub fn name_of(&self, symbol: SymbolId) -> String {
        let new = self.new_names.get(&symbol).cloned();
        new.unwrap_or_else(|| self.tree[symbol].name.to_string())
    }
}
