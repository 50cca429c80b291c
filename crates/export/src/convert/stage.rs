//! Copies the declarations of one stage's tree into a module.

use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::ops::Range;

use firebox_core::sketch::{Pass, TextureKind};
use firebox_glsl::diagnostic::Failure;
use firebox_glsl::syntax::{
    Declaration, DeclarationId, ExpressionId, Function, Statement, StatementKind, TypeBody,
};
use firebox_glsl::{Meaning, Scalar, Span, SymbolId, SymbolKind, Tree, Type};

use super::comments::Comments;
use super::header::licence_among;
use super::macros::{ConstantMacro, constant_macros};
use crate::module::{Block, Direction, Module, NameId, NameKind, Stmt, ValueType};

pub(super) const REWRITE_IT: &str =
    "write it another way, or bake the shader into a flipbook with `firebox render --sheet`";

/// A `ConvertedStage` names the parts of one stage that the entry function must join up.
#[derive(Default)]
pub(super) struct ConvertedStage {
    pub main: Option<NameId>,
    /// These are the uniforms, the varyings, the outputs and GLSL's own variables, by their names in the tree.
    pub interface: BTreeMap<String, NameId>,
    pub uniforms: Vec<(String, NameId)>,
    /// This is the output that holds the colour.
    pub colour: Option<NameId>,
    /// This is the name of the first function that runs and that the user wrote.
    pub first_own_function: Option<Span>,
}

/// A `StageConverter` holds what is known while one tree is copied.
pub(super) struct StageConverter<'a, 'sketch> {
    pub tree: &'a Tree,
    pub module: &'a mut Module,
    pub comments: &'a mut Comments<'sketch>,
    pub macros: HashMap<ExpressionId, ConstantMacro>,
    /// These are the constants that have been made of macros, by the place of each macro's name.
    pub constants: HashMap<Span, NameId>,
    names: HashMap<SymbolId, NameId>,
    /// The structs and constants that the present statement needs go here, to stand before it.
    pub hoisted: Block,
    /// This counts how deep the present expression is.
    pub depth: usize,
    defined: BTreeSet<SymbolId>,
    stage: ConvertedStage,
}

impl<'a, 'sketch> StageConverter<'a, 'sketch> {
    /// Makes a converter that shares the uniforms and varyings of any `earlier` stage.
    pub fn new(
        tree: &'a Tree,
        pass: &Pass,
        module: &'a mut Module,
        comments: &'a mut Comments<'sketch>,
        earlier: Option<&ConvertedStage>,
    ) -> Self {
        Self {
            tree,
            macros: constant_macros(tree, &pass.macros, &module.sources),
            module,
            comments,
            constants: HashMap::new(),
            names: HashMap::new(),
            hoisted: Vec::new(),
            depth: 0,
            defined: BTreeSet::new(),
            stage: ConvertedStage {
                interface: earlier
                    .map(|stage| stage.interface.clone())
                    .unwrap_or_default(),
                ..ConvertedStage::default()
            },
        }
    }

    /// Adds the stage to the module. Functions that `main` never reaches are left out.
    pub fn convert(mut self) -> Result<ConvertedStage, Failure> {
        let tree = self.tree;
        let unparsed = tree.syntax().errors.iter().map(|error| error.token);
        if let Some(token) = unparsed
            .chain(tree.problems().iter().map(|problem| problem.token))
            .next()
        {
            return Err(self.refuse(
                token,
                "firebox cannot follow this code, so it cannot translate it",
            ));
        }
        let reached = reached_functions(tree);
        // A function waits here until all that it calls is defined, since not every language has prototypes.
        let mut waiting: Vec<(BTreeSet<SymbolId>, SymbolId, Block)> = Vec::new();
        for statement in tree.top_level() {
            let mut lines = self.take_defines_above(statement)?;
            let mut above = self.take_above(&statement.range);
            match &statement.kind {
                StatementKind::Function(function) if function.body.is_some() => {
                    let symbol = self.symbol_at(function.name);
                    let own = above.split_off(Stmt::start_with_comments(&above, above.len()));
                    lines.extend(above);
                    if reached.contains(&symbol) {
                        let code = self.function(statement, function)?;
                        let name = self.name(symbol)?;
                        self.stage.first_own_function = self
                            .stage
                            .first_own_function
                            .or(self.module.names[name].span);
                        let callees = tree.callees(tree.body(symbol)).collect();
                        waiting.push((
                            callees,
                            symbol,
                            [vec![Stmt::Blank], own, code, vec![Stmt::Blank]].concat(),
                        ));
                    } else {
                        lines.extend(licence_among(own));
                    }
                    lines.append(&mut self.hoisted);
                }
                StatementKind::Declaration(id) => {
                    let declared = self.global_declaration(statement, &tree[*id])?;
                    lines.extend([above, std::mem::take(&mut self.hoisted), declared].concat());
                }
                _ => lines.extend(above),
            }
            self.module.body.extend(lines);
            let is_ready = |(callees, ..): &(BTreeSet<SymbolId>, _, _),
                            defined: &BTreeSet<SymbolId>| {
                callees.is_subset(defined)
            };
            while let Some(index) = waiting
                .iter()
                .position(|each| is_ready(each, &self.defined))
            {
                let (_, symbol, code) = waiting.remove(index);
                self.defined.insert(symbol);
                self.module.body.extend(code);
            }
        }
        if let Some((_, symbol, _)) = waiting.first() {
            return Err(self.refuse(
                tree[*symbol].token,
                "this calls itself, or a function that has no body",
            ));
        }
        self.stage.main = tree
            .global("main")
            .and_then(|main| self.names.get(&main))
            .copied();
        Ok(self.stage)
    }

    /// Declares the constants whose `#define` stands above `statement`, if all that they use is declared by then.
    fn take_defines_above(&mut self, statement: &Statement) -> Result<Block, Failure> {
        let tree = self.tree;
        let Some(start) = self.written_span(&statement.range) else {
            return Ok(Vec::new());
        };
        let is_declared = |token: usize| match tree.meaning(token) {
            Meaning::Refers(symbol) => tree[symbol].token < statement.range.start,
            _ => true,
        };
        let mut due = BTreeMap::new();
        for (&id, found) in &self.macros {
            let is_above = found.name.file == start.file && found.name.start < start.start;
            if is_above
                && !self.constants.contains_key(&found.name)
                && tree[id].range.clone().all(is_declared)
            {
                due.entry(found.name)
                    .and_modify(|first: &mut ExpressionId| *first = id.min(*first))
                    .or_insert(id);
            }
        }
        for id in due.into_values() {
            self.expression(id)?;
        }
        Ok(std::mem::take(&mut self.hoisted))
    }

    fn function(&mut self, statement: &Statement, function: &Function) -> Result<Block, Failure> {
        let name = self.name(self.symbol_at(function.name))?;
        let parameters = function
            .parameters
            .iter()
            .filter_map(|&id| self.parameter(id).transpose());
        self.module.names[name].kind = NameKind::Function(parameters.collect::<Result<_, _>>()?);
        let body = function.body.expect("prototypes are not converted");
        let heading = self.take_inside(&(statement.range.start..self.tree[body].range.start + 1));
        let code = Stmt::Function(name, self.body(body)?);
        Ok([heading, vec![code], self.take_at_end(&statement.range)].concat())
    }

    fn parameter(&mut self, id: DeclarationId) -> Result<Option<NameId>, Failure> {
        let tree = self.tree;
        let declaration = &tree[id];
        let name = match (
            declaration.declarators.first(),
            Type::builtin(tree.type_name(declaration)),
        ) {
            (Some(declarator), _) => self.name(self.symbol_at(declarator.name()))?,
            (None, Some(Type::Void)) => return Ok(None),
            (None, unnamed) => {
                let value_type =
                    self.value_type(&unnamed.unwrap_or_default(), declaration.range.start)?;
                self.module.names.add("unused", value_type, NameKind::Local)
            }
        };
        let directions = [("inout", Direction::InOut), ("out", Direction::Out)];
        let written = directions
            .into_iter()
            .find(|(word, _)| tree.has_qualifier(declaration, word));
        self.module.names[name].kind =
            NameKind::Parameter(written.map_or(Direction::In, |(_, direction)| direction));
        Ok(Some(name))
    }

    fn global_declaration(
        &mut self,
        statement: &Statement,
        declaration: &Declaration,
    ) -> Result<Block, Failure> {
        let tree = self.tree;
        let has = |qualifier: &str| tree.has_qualifier(declaration, qualifier);
        if !["uniform", "in", "out", "varying"].into_iter().any(has) {
            let declared = self.declaration(declaration, true)?;
            return Ok([
                self.take_inside(&statement.range),
                declared,
                self.take_at_end(&statement.range),
            ]
            .concat());
        }
        let mut lines = self.declare_struct(declaration)?;
        for declarator in &declaration.declarators {
            let symbol = self.symbol_at(declarator.name());
            let text = tree[symbol].name.to_string();
            if let Some(&shared) = self.stage.interface.get(&text) {
                self.names.insert(symbol, shared);
                continue;
            }
            let name = self.name(symbol)?;
            let value = declarator
                .initialiser
                .map(|value| self.expression(value))
                .transpose()?;
            lines.push(Stmt::Declare(name, value));
            self.stage.interface.insert(text.clone(), name);
            if has("uniform") {
                self.stage.uniforms.push((text, name));
            } else if has("out")
                && (self.stage.colour.is_none() || tree.location(declaration) == Some(0))
            {
                self.stage.colour = Some(name);
            }
        }
        // A uniform's comment has become its control's value and description.
        self.take_inside(&statement.range);
        self.take_at_end(&statement.range);
        Ok(lines)
    }

    /// Gives the declaration of the struct that `declaration` defines, if it does.
    pub fn declare_struct(&mut self, declaration: &Declaration) -> Result<Block, Failure> {
        let members = match &declaration.specifier.body {
            TypeBody::None => return Ok(Vec::new()),
            TypeBody::Struct(members) => members,
            TypeBody::InterfaceBlock(_) => {
                return Err(self.refuse(declaration.range.start, "this block cannot be translated"));
            }
        };
        let mut lines = Vec::new();
        for &member in members {
            lines.extend(self.declare_struct(&self.tree[member])?);
        }
        let tree = self.tree;
        let first_field = members
            .first()
            .and_then(|&member| tree[member].declarators.first());
        let first_field = first_field.and_then(|field| tree.meaning(field.name()).symbol());
        if let Some((owner, _)) = tree.symbols().find(|(_, each)| {
            first_field.is_some() && each.fields().first() == first_field.as_ref()
        }) {
            lines.push(Stmt::Struct(self.name(owner)?));
        }
        Ok(lines)
    }

    /// Gives the module's name for `symbol`, which is made when it is first asked for.
    pub fn name(&mut self, id: SymbolId) -> Result<NameId, Failure> {
        if let Some(&known) = self.names.get(&id) {
            return Ok(known);
        }
        let tree = self.tree;
        let symbol = &tree[id];
        let is_constant = || {
            tree.is_qualified(id, "const")
                && tree
                    .declaration_of(id)
                    .is_some_and(|(_, own)| own.initialiser.is_some())
        };
        let (kind, value_type) = match &symbol.kind {
            SymbolKind::Struct { fields, .. } => {
                let fields = fields.iter().map(|&field| self.name(field));
                (
                    NameKind::Struct(fields.collect::<Result<_, _>>()?),
                    &Type::Void,
                )
            }
            SymbolKind::Field { .. } => (NameKind::Field, &symbol.value_type),
            SymbolKind::Function { .. } => (NameKind::Function(Vec::new()), &symbol.value_type),
            SymbolKind::Variable { .. } if is_constant() => {
                (NameKind::Constant, &symbol.value_type)
            }
            SymbolKind::Variable { .. } if symbol.is_global => {
                (NameKind::Global, &symbol.value_type)
            }
            SymbolKind::Variable { .. } => (NameKind::Local, &symbol.value_type),
        };
        let value_type = self.value_type(value_type, symbol.token)?;
        let token = tree.token(symbol.token);
        // firebox may have renamed it for reasons that the target does not share.
        let written = token
            .spelled
            .filter(|_| token.is_word())
            .map(|span| self.module.sources.text(span));
        let text = plain_name(
            written
                .filter(|text| symbol.name.starts_with(text.trim_end_matches('_')))
                .unwrap_or(&symbol.name),
        );
        let name = self.module.names.add(text, value_type, kind);
        self.module.names[name].span = token.span.filter(|_| !token.is_generated());
        self.names.insert(id, name);
        Ok(name)
    }

    /// Gives the global that stands for one of GLSL's own variables.
    pub fn builtin_variable(&mut self, token: usize, value_type: &Type) -> Result<NameId, Failure> {
        let text = self.tree.token(token).text.as_str();
        if let Some(&known) = self.stage.interface.get(text) {
            return Ok(known);
        }
        let known = [
            "gl_FragCoord",
            "gl_FragColor",
            "gl_FragData",
            "gl_FrontFacing",
            "gl_FragDepth",
            "gl_Position",
            "gl_PointSize",
        ];
        if !known.contains(&text) {
            return Err(self.refuse(token, format!("there is no `{text}` there")));
        }
        let value_type = match text {
            "gl_FragData" => ValueType::Array(Box::new(ValueType::floats(4)), 4),
            _ => self.value_type(value_type, token)?,
        };
        let name = self
            .module
            .names
            .add(plain_name(text), value_type, NameKind::Global);
        self.module.body.push(Stmt::Declare(name, None));
        self.stage.interface.insert(text.to_owned(), name);
        if matches!(text, "gl_FragColor" | "gl_FragData") {
            self.stage.colour = Some(name);
        }
        Ok(name)
    }

    /// Gives the module's form of a type that is written at `token`.
    pub fn value_type(&mut self, value_type: &Type, token: usize) -> Result<ValueType, Failure> {
        Ok(match value_type {
            Type::Void => ValueType::Void,
            Type::Numeric(shape) if shape.scalar == Scalar::Double => {
                return Err(self.refuse(token, "there are no doubles there"));
            }
            Type::Numeric(shape) => ValueType::Numeric(*shape),
            Type::Struct(owner) => ValueType::Struct(self.name(*owner)?),
            Type::Array(element, Some(length)) => {
                ValueType::Array(Box::new(self.value_type(element, token)?), *length)
            }
            Type::Opaque(name) => match TextureKind::of_sampler(name) {
                Some(kind) => ValueType::Sampler(kind),
                None => return Err(self.refuse(token, format!("firebox cannot bind a `{name}`"))),
            },
            Type::Array(_, None) | Type::Unknown => {
                return Err(self.refuse(token, "firebox cannot work out the type of this"));
            }
        })
    }

    /// Gives the symbol that the name at `token` declares or refers to.
    pub fn symbol_at(&self, token: usize) -> SymbolId {
        self.tree
            .meaning(token)
            .symbol()
            .expect("a tree with no problem knows every name")
    }

    /// Makes the error for code at `token` that cannot be translated.
    pub fn refuse(&self, token: usize, message: impl std::fmt::Display) -> Failure {
        let span = self
            .tree
            .tokens()
            .iter()
            .take(token + 1)
            .rev()
            .find_map(|token| token.span);
        self.module.refuse(span, message, REWRITE_IT)
    }

    /// Gives the stretch of the user's text that `tokens` came from.
    pub fn written_span(&self, tokens: &Range<usize>) -> Option<Span> {
        let tokens = self.tree.tokens()[tokens.clone()].iter();
        let mut spans = tokens
            .filter(|token| !token.is_generated())
            .filter_map(|token| token.written());
        let first = spans.next()?;
        Some(
            spans
                .next_back()
                .and_then(|last| first.through(last))
                .unwrap_or(first),
        )
    }

    /// Takes the comments and blank lines above `tokens`, unless firebox wrote the first of them.
    pub fn take_above(&mut self, tokens: &Range<usize>) -> Block {
        let span = self.written_span(&(tokens.start..tokens.start + 1));
        span.map_or(Vec::new(), |span| self.comments.take_above(span))
    }

    /// Takes the comments among `tokens`.
    pub fn take_inside(&mut self, tokens: &Range<usize>) -> Block {
        self.written_span(tokens)
            .map_or(Vec::new(), |span| self.comments.take_inside(span))
    }

    /// Takes the comment at the end of the last line of `tokens`.
    pub fn take_at_end(&mut self, tokens: &Range<usize>) -> Block {
        self.written_span(tokens)
            .map_or(Vec::new(), |span| self.comments.take_at_end(span))
    }
}

/// Finds `main`, and every function that it calls at any depth.
fn reached_functions(tree: &Tree) -> BTreeSet<SymbolId> {
    let mut waiting: Vec<SymbolId> = tree.global("main").into_iter().collect();
    let mut reached = BTreeSet::new();
    while let Some(function) = waiting.pop() {
        if reached.insert(function) {
            waiting.extend(tree.callees(tree.body(function)));
        }
    }
    reached
}

/// Gives a name that a person would choose, in place of one that is GLSL's or firebox's own.
fn plain_name(name: &str) -> String {
    let name = name.strip_prefix("firebox_").unwrap_or(name);
    match name.strip_prefix("gl_").or(name
        .strip_prefix("gl")
        .filter(|rest| rest.starts_with("Frag")))
    {
        Some(rest) if !rest.is_empty() => rest[..1].to_lowercase() + &rest[1..],
        _ if name == "main" => "mainImage".to_owned(),
        _ if name.is_empty() => "unnamed".to_owned(),
        _ => name.to_owned(),
    }
}
