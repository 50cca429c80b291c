//! Puts an instrumented shader together: its header, its code, and a `main` that gives the results.

use std::ops::Range;

use firebox_glsl::syntax::{Function, StatementKind};
use firebox_glsl::{Global, Meaning, Shape, Sources, Tree, generated};

use super::instrumenter::{Instrumenter, Mode, ProbePlace};
use super::places::leaves;
use super::runtime;
use super::site::{Site, StepKind};
use crate::sketch::{Language, Pass, ShaderCode};

/// More than any driver has varyings for.
const MOST_INPUTS: usize = 64;

/// A copy of a shader that reports what it does, with the places that it reports from.
pub struct Instrumented {
    pub code: ShaderCode,
    pub sites: Vec<Site>,
    /// These are the numbers of the entry function's sites.
    pub entry_sites: Range<usize>,
    /// In a trace of a pass with a vertex stage, this has each vector that comes from that stage, as an
    /// expression. The code reads them from `INPUTS`, and must be drawn without that stage.
    pub inputs: Vec<(String, Shape)>,
}

/// Gives the sites that `instrument` gives for `Mode::Lines`, without the work of making the code.
pub fn line_sites(pass: &Pass, sources: &Sources) -> Vec<Site> {
    let mut code = walk_functions(pass, sources, Mode::Lines);
    code.report_globals();
    code.sites
}

fn walk_functions<'a>(pass: &'a Pass, sources: &'a Sources, mode: Mode<'a>) -> Instrumenter<'a> {
    let tree = &*pass.fragment.tree;
    let discards = pass.fragment.discards();
    let mut code = Instrumenter::new(tree, sources, mode);
    let entry = entry_function(tree).map(|function| function.name);
    for (statement, function) in tree.functions() {
        code.function(statement, function, Some(function.name) == entry, discards);
    }
    code
}

/// Makes the copy of a pass's fragment code that reports what `mode` asks for.
pub fn instrument(pass: &Pass, sources: &Sources, mode: Mode<'_>) -> Instrumented {
    let mut code = walk_functions(pass, sources, mode);
    code.redirect_main_and_coordinates();
    code.remove_invariance();
    let output = code.take_over_output(pass.fragment.language);
    let inputs = match mode {
        Mode::Trace if pass.vertex.is_some() => code.take_over_inputs(),
        _ => Vec::new(),
    };

    let mut header = runtime::common(pass.fragment.language);
    let mut footer = String::new();
    let mut opening = read_inputs(&inputs);
    let mut closing = String::new();
    header += match mode {
        Mode::Lines | Mode::Variable(_) | Mode::Probe(_) => runtime::VALUE,
        Mode::Trace => runtime::TRACE,
        Mode::Check => runtime::CHECK,
        Mode::Profile => runtime::PROFILE,
    };
    match mode {
        Mode::Lines => opening += &code.report_globals(),
        Mode::Probe(probe) => {
            header += &probe.header;
            footer += &probe.footer;
            if probe.place == ProbePlace::End {
                closing = code.probe_statement(probe);
            }
        }
        Mode::Check => footer += &runtime::flags_function(&code.sites),
        Mode::Variable(_) | Mode::Trace | Mode::Profile => {}
    }
    if !inputs.is_empty() {
        header += &format!("uniform vec4 firebox_inputs[{}];", 4 * inputs.len());
    }
    header += &output.declaration;
    header += &code.helper_definitions();
    footer += &format!(
        "void firebox_discard() {{ {closing} firebox_discarded = firebox_discarded || !firebox_stopped; firebox_stopped = true; }}
        void main() {{ firebox_locate(); firebox_start(); {opening} firebox_run(); {closing} {} = firebox_finish({}); }}",
        output.target, output.colour
    );
    let tokens = [
        generated(&header),
        code.wraps.tokens(code.tree),
        generated(&footer),
    ]
    .concat();
    Instrumented {
        code: pass.fragment.with_tokens(tokens),
        sites: code.sites,
        entry_sites: code.entry_sites,
        inputs,
    }
}

/// Finds the function that the user's code starts in: `mainImage`, `fragment`, or their own `main`.
pub fn entry_function(tree: &Tree) -> Option<&Function> {
    let mut function = tree.definition("main")?;
    // firebox's own `main` sets things up, and then calls the user's function, or one more of its own.
    while tree.token(function.name).is_generated() {
        let body = tree[function.body?].range.clone();
        let mut calls = body.filter(|&token| tree.token(token).is_generated());
        let called = calls.rfind(|&token| {
            let callee = tree
                .meaning(token)
                .symbol()
                .filter(|&id| tree[id].is_function());
            callee.is_some_and(|id| {
                tree.tokens()[tree.body(id)]
                    .iter()
                    .any(|token| !token.is_generated())
            })
        });
        let Some(called) = called else { break };
        let symbol = tree.meaning(called).symbol();
        let mut functions = tree.functions().map(|(_, each)| each);
        function = functions
            .find(|each| each.body.is_some() && tree.meaning(each.name).symbol() == symbol)?;
    }
    Some(function)
}

/// This says where the results go, and where the shader's own colour is then.
struct ColourOutput {
    declaration: String,
    target: String,
    colour: String,
}

impl Instrumenter<'_> {
    fn redirect_main_and_coordinates(&mut self) {
        for (index, word, meaning) in self.tree.words() {
            match meaning {
                Meaning::Declares(id) if word.is("main") && self.tree[id].is_function() => {
                    self.wraps.replace(index, "firebox_run");
                }
                Meaning::BuiltinVariable if word.is("gl_FragCoord") => {
                    self.wraps.replace(index, "firebox_coord")
                }
                _ => {}
            }
        }
    }

    /// Inputs and outputs become plain globals, which cannot be `invariant`.
    fn remove_invariance(&mut self) {
        let tree = self.tree;
        for statement in tree
            .top_level()
            .filter(|statement| statement.kind == StatementKind::Qualification)
        {
            if tree.token(statement.range.start).is("invariant") {
                statement
                    .range
                    .clone()
                    .for_each(|token| self.wraps.replace(token, ""));
            }
        }
    }

    fn remove_qualifiers(&mut self, global: Global<'_>) {
        for token in global.declaration.qualifiers.clone() {
            self.wraps.replace(token, "");
        }
    }

    /// Makes the shader's outputs plain globals.
    fn take_over_output(&mut self, language: Language) -> ColourOutput {
        let tree = self.tree;
        if language == Language::Es100 {
            let own = if tree.uses_undeclared("gl_FragData") {
                "gl_FragData[0]"
            } else {
                "gl_FragColor"
            };
            return ColourOutput {
                declaration: String::new(),
                target: own.into(),
                colour: own.into(),
            };
        }
        let outputs: Vec<Global<'_>> = tree
            .globals()
            .filter(|each| tree.has_qualifier(each.declaration, "out"))
            .collect();
        outputs
            .iter()
            .for_each(|&output| self.remove_qualifiers(output));
        let first = outputs
            .iter()
            .find(|each| tree.location(each.declaration) == Some(0))
            .or(outputs.first());
        let colour = first.and_then(|output| {
            let symbol = &tree[output.symbol];
            let leaf = leaves(tree, &symbol.value_type, self.sources, 1).pop()?;
            let missing = [", 0.0, 0.0, 1.0", ", 0.0, 1.0", ", 1.0", ""][leaf.shape.rows - 1];
            Some(format!("vec4({}{}{missing})", symbol.name, leaf.code))
        });
        ColourOutput {
            declaration: "layout(location = 0) out vec4 firebox_result;".into(),
            target: "firebox_result".into(),
            colour: colour.unwrap_or_else(|| "vec4(0.0)".into()),
        }
    }

    /// Makes the shader's inputs plain globals, and gives the vectors in them.
    fn take_over_inputs(&mut self) -> Vec<(String, Shape)> {
        let tree = self.tree;
        let mut vectors = Vec::new();
        for input in tree
            .globals()
            .filter(|each| tree.has_qualifier(each.declaration, "in"))
        {
            self.remove_qualifiers(input);
            let symbol = &tree[input.symbol];
            for leaf in leaves(tree, &symbol.value_type, self.sources, MOST_INPUTS) {
                let whole = format!("{}{}", symbol.name, leaf.code);
                let vector = Shape::vector(leaf.shape.scalar, leaf.shape.rows);
                match leaf.shape.columns {
                    1 => vectors.push((whole, vector)),
                    columns => vectors
                        .extend((0..columns).map(|column| (format!("{whole}[{column}]"), vector))),
                }
            }
        }
        vectors
    }

    /// Statements that report the uniforms, and the globals that start from constants.
    fn report_globals(&mut self) -> String {
        let tree = self.tree;
        self.function = Default::default();
        self.may_repeat = false;
        let mut statements = String::new();
        for global in tree.globals() {
            let has_value = global.declarator.initialiser.is_some()
                || tree.has_qualifier(global.declaration, "uniform");
            let name = global.declarator.name();
            if has_value && !tree.token(name).is_generated() {
                let path = self.variable_path(global.symbol);
                statements += &self.report(
                    &path,
                    global.declarator.range.clone(),
                    StepKind::Assign,
                    ";",
                );
            }
        }
        statements
    }
}

fn read_inputs(inputs: &[(String, Shape)]) -> String {
    let pixel = "int(mod(floor(firebox_coord.x), 2.0) + 2.0 * mod(floor(firebox_coord.y), 2.0))";
    let read = |(number, (input, shape)): (usize, &(String, Shape))| {
        format!(
            "{input} = {shape}(firebox_inputs[{} + {pixel}]);",
            4 * number
        )
    };
    inputs.iter().enumerate().map(read).collect()
}
