//! A whole shader as a tree that can be rewritten freely, on its way to another language.
//!
//! Code refers to what it declares by number, so statements can move with no clash of names. The names are
//! settled last. Comments and blank lines are statements, so they move with the code round them.

mod expr;
mod names;
mod stmt;

use std::sync::Arc;

use firebox_core::sketch::{Image, Parameter, Sampling};
use firebox_glsl::diagnostic::{Code, Diagnostic, Failure};
use firebox_glsl::{Sources, Span};

pub use self::expr::{Expr, ExprKind};
pub use self::names::{Direction, NameId, NameKind, Names, ValueType};
pub use self::stmt::{
    Block, Case, Stmt, rewrite_blocks, visit_exprs, visit_exprs_mut, visit_stmts,
};

/// A `Module` is one picture as a function of a place, a size and a time, with all that the function needs.
pub struct Module {
    pub names: Names,
    /// This holds the structs, globals and functions, each after all that it uses. The entry function is last.
    pub body: Block,
    pub entry: EntryFunction,
    /// These lines say where the shader came from, and then repeat the comment at the top of its file.
    pub header: Vec<String>,
    pub controls: Vec<ExportedControl>,
    pub textures: Vec<ExportedTexture>,
    /// These globals stand for a host's uniforms. The entry function sets each once, before anything else runs.
    pub host_inputs: Vec<NameId>,
    pub warnings: Vec<Diagnostic>,
    pub sources: Arc<Sources>,
}

/// An `EntryFunction` names the parts of `vec4 NAME(vec2 uv, vec2 resolution, float time)`.
///
/// `uv` runs from the bottom left. The result is the colour as firebox shows it: sRGB, from 0 to 1.
#[derive(Clone, Copy)]
pub struct EntryFunction {
    pub function: NameId,
    pub uv: NameId,
    pub resolution: NameId,
    pub time: NameId,
}

/// An `ExportedControl` is a uniform that the engine's user can set.
pub struct ExportedControl {
    pub name: NameId,
    /// Its default is the value that it has now, after any preset and `--set`.
    pub parameter: Parameter,
}

/// An `ExportedTexture` is a sampler, with the picture that is written beside the shader for it.
pub struct ExportedTexture {
    pub name: NameId,
    /// Its first row is at `v = 0`, as in OpenGL. A flat picture's file is upright, so there that row is last.
    pub image: Arc<Image>,
    pub sampling: Sampling,
    pub file_name: String,
}

impl Module {
    /// Makes an expression that reads the variable `name`.
    pub fn read(&self, name: NameId) -> Expr {
        Expr::new(
            ExprKind::Variable(name),
            self.names[name].value_type.clone(),
        )
    }

    /// Makes a call of the shader's own `function`.
    pub fn call(&self, function: NameId, arguments: Vec<Expr>) -> Expr {
        let result = self.names[function].value_type.clone();
        Expr::new(ExprKind::Call(function, arguments), result)
    }

    /// Gives the statements of `function`.
    pub fn function_body(&mut self, function: NameId) -> &mut Block {
        let body = self.body.iter_mut().find_map(|stmt| match stmt {
            Stmt::Function(name, body) if *name == function => Some(body),
            _ => None,
        });
        body.expect("every function that is named has a body")
    }

    /// Calls `rewrite` with the name and the statements of each function. It cannot see the other functions.
    pub fn rewrite_functions(&mut self, mut rewrite: impl FnMut(&mut Self, NameId, &mut Block)) {
        self.rewrite_body(|module, body| {
            for stmt in body {
                if let Stmt::Function(name, block) = stmt {
                    rewrite(module, *name, block);
                }
            }
        });
    }

    /// Calls `rewrite` on every expression, each after its own parts.
    pub fn rewrite_exprs(&mut self, mut rewrite: impl FnMut(&mut Self, &mut Expr)) {
        self.rewrite_body(|module, body| visit_exprs_mut(body, &mut |expr| rewrite(module, expr)));
    }

    /// Lends the body to `rewrite`. Each helper that is added meanwhile then goes before its first caller.
    fn rewrite_body(&mut self, rewrite: impl FnOnce(&mut Self, &mut Block)) {
        let mut body = std::mem::take(&mut self.body);
        rewrite(self, &mut body);
        for helper in std::mem::take(&mut self.body).into_iter().rev() {
            let name = helper.declared_name();
            let caller = body
                .iter()
                .position(|stmt| name.is_some_and(|name| stmt.mentions(name)));
            let start = Stmt::start_with_comments(&body, caller.unwrap_or(0));
            body.splice(start..start, [Stmt::Blank, helper, Stmt::Blank]);
        }
        self.body = body;
    }

    /// Makes a call of a helper function that returns what `result` makes of its parameters.
    /// Calls with the same `name` and types share one function.
    pub fn call_helper(
        &mut self,
        name: &str,
        arguments: Vec<Expr>,
        result: impl FnOnce(&mut Self, Vec<Expr>) -> Expr,
    ) -> Expr {
        let types = || arguments.iter().map(|argument| &argument.value_type);
        let known = self
            .body
            .iter()
            .filter_map(Stmt::declared_name)
            .find(|&helper| {
                let own = self.names.parameters(helper).iter();
                self.names[helper].span.is_none()
                    && self.names[helper].text == name
                    && own.map(|&each| &self.names[each].value_type).eq(types())
            });
        if let Some(helper) = known {
            return self.call(helper, arguments);
        }
        let kind = NameKind::Parameter(Direction::In);
        let parameters: Vec<NameId> = ('a'..)
            .zip(types())
            .map(|(letter, value_type)| self.names.add(letter, value_type.clone(), kind.clone()))
            .collect();
        let values = parameters.iter().map(|&each| self.read(each)).collect();
        let value = result(self, values);
        let helper = self.names.add(
            name,
            value.value_type.clone(),
            NameKind::Function(parameters),
        );
        self.body
            .push(Stmt::Function(helper, vec![Stmt::Return(Some(value))]));
        self.call(helper, arguments)
    }

    /// Says whether `expr` can be worked out from literals and constants alone.
    pub fn is_constant(&self, expr: &Expr) -> bool {
        !expr.any(&|part| match &part.kind {
            ExprKind::Variable(name) => self.names[*name].kind != NameKind::Constant,
            ExprKind::Builtin(name, _) => name.starts_with("dFd") || name.starts_with("fwidth"),
            ExprKind::Call(..) | ExprKind::Comma(..) => true,
            _ => false,
        })
    }

    /// Makes the error for code at `span` that the target cannot run. `way_out` says what the user can do.
    pub fn refuse(
        &self,
        span: Option<Span>,
        message: impl std::fmt::Display,
        way_out: &str,
    ) -> Failure {
        self.sources
            .error(Code::CannotExport, span, message)
            .hint(way_out)
            .into()
    }

    /// Tells the user that the export needs work by hand, or may draw something else.
    pub fn warn(&mut self, span: Option<Span>, message: impl std::fmt::Display) {
        let warning =
            Diagnostic::warning(Code::ExportDiffers, message).at(self.sources.place(span));
        if !self.warnings.contains(&warning) {
            self.warnings.push(warning);
        }
    }
}
