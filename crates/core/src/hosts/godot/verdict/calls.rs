//! The rules for constructors, and for calls of built-in functions and of the shader's own.

use std::collections::HashMap;

use firebox_glsl::syntax::{ExpressionId, ExpressionKind};
use firebox_glsl::{Meaning, Scalar, Shape, SymbolId, Type};

use super::judge::GodotJudge;
use super::stage_names::{self, Access, STAGES};

/// These hints change how a sampler is declared for the driver, as its filter and repeat do.
const SCREEN_HINTS: [&str; 3] = [
    "hint_screen_texture",
    "hint_depth_texture",
    "hint_normal_roughness_texture",
];

/// This holds how the first texture is sampled that each parameter of each function was given.
type Samplings<'a> = HashMap<(SymbolId, usize), Vec<&'a str>>;

impl<'a> GodotJudge<'a> {
    /// Judges each call.
    pub(super) fn calls(&mut self) {
        let tree = self.tree;
        let mut samplings = Samplings::new();
        for id in tree.syntax().expression_ids() {
            let ExpressionKind::Call(arguments) = &tree[id].kind else {
                continue;
            };
            let name = self.start(id);
            self.hidden_function(name);
            match (tree.meaning(name), self.shape(id)) {
                (Meaning::BuiltinType, Some(shape)) => self.constructor(name, shape, arguments),
                (Meaning::BuiltinFunction, Some(shape)) => {
                    self.built_in_call(name, shape, arguments)
                }
                (Meaning::Refers(function), _) => {
                    self.own_call(name, function, arguments);
                    self.samplers(function, arguments, &mut samplings);
                }
                _ => {}
            }
        }
    }

    fn hidden_function(&mut self, token: usize) {
        let name = self.text(token);
        if let Some(nearest) = self.tree.lookup(name, token)
            && self.is_local(&self.tree[nearest])
        {
            let message = format!("in Godot the variable `{name}` hides the function");
            self.refuse(token, message, "give the variable another name");
        }
    }

    fn constructor(&mut self, name: usize, made: Shape, arguments: &[ExpressionId]) {
        let shapes: Option<Vec<Shape>> = arguments.iter().map(|&it| self.shape(it)).collect();
        let Some(shapes) = shapes else {
            return;
        };
        let column = Shape::vector(made.scalar, made.rows);
        let has_right_sizes = match shapes[..] {
            [only] if only.count() == 1 => true,
            [only] if made.columns > 1 => only.columns > 1 && only != made,
            // A vector of any scalar is converted as a whole.
            [only] if only.columns == 1 && only.rows == made.rows => return,
            _ if made.columns > 1 => shapes == vec![column; made.columns],
            _ => {
                shapes.iter().all(|it| it.columns == 1)
                    && shapes.iter().map(|it| it.rows).sum::<usize>() == made.rows
            }
        };
        if !has_right_sizes {
            let given: Vec<String> = shapes.iter().map(Shape::to_string).collect();
            let message = format!("Godot has no constructor `{made}({})`", given.join(", "));
            let hint = match made.columns {
                1 => "give it exactly as many components as it holds, picked with a swizzle such as `.xy`".to_owned(),
                count => {
                    let columns = vec![format!("{column}(...)"); count];
                    format!("build it from its columns: `{made}({})`", columns.join(", "))
                }
            };
            return self.refuse(name, message, hint);
        }
        for (&argument, shape) in arguments.iter().zip(shapes) {
            if made.count() > 1 && !self.suits_constructor(argument, shape, made.scalar) {
                let wanted = Shape {
                    scalar: made.scalar,
                    ..shape
                };
                let message = format!("Godot's `{made}` does not convert this `{shape}`");
                self.refuse(
                    self.start(argument),
                    message,
                    format!("put it in `{wanted}(...)`"),
                );
            }
        }
    }

    fn suits_constructor(&self, argument: ExpressionId, given: Shape, wanted: Scalar) -> bool {
        if self.is_float_by_accident(argument) {
            return wanted == Scalar::Float;
        }
        let is_whole_number =
            given.count() == 1 && given.scalar.is_integer() && self.is_plain_value(argument);
        let is_negative = || self.tree.value(argument).is_some_and(|it| it[0] < 0.0);
        match wanted {
            _ if given.scalar == wanted => true,
            Scalar::Float | Scalar::Int => is_whole_number,
            Scalar::Uint => is_whole_number && !is_negative(),
            Scalar::Bool | Scalar::Double => false,
        }
    }

    /// Judges the few overloads of GLSL's functions that Godot lacks.
    fn built_in_call(&mut self, token: usize, result: Shape, arguments: &[ExpressionId]) {
        let name = self.text(token);
        let ends_in_bool = arguments
            .last()
            .is_some_and(|&it| *self.tree.type_of(it) == Type::BOOL);
        let hint = match name {
            "mix" if result.scalar != Scalar::Float || ends_in_bool => "choose with `?:`",
            "reflect" | "refract" | "faceforward" if result.rows == 1 => "give it vectors",
            "outerProduct" if result.rows != result.columns => "give it two vectors of one size",
            _ => return,
        };
        self.refuse(
            token,
            format!("Godot has no `{name}` for these types"),
            hint,
        );
    }

    fn own_call(&mut self, token: usize, function: SymbolId, arguments: &[ExpressionId]) {
        let tree = self.tree;
        let name = self.text(token);
        if STAGES.contains(&name) && arguments.is_empty() && tree[function].value_type == Type::Void
        {
            let message = format!("only Godot itself calls `{name}()`");
            self.refuse(
                token,
                message,
                "move the shared code into a function of your own",
            );
        }
        for (&parameter, &argument) in tree.parameters(function).iter().zip(arguments) {
            if tree.has_qualifier(&tree[parameter], "const") && self.is_read_only_global(argument) {
                let message = "Godot passes no uniform, global constant or read-only built-in to a `const` parameter";
                let hint = format!("remove `const` from that parameter of `{name}`");
                self.refuse(self.start(argument), message, hint);
            }
        }
    }

    fn is_read_only_global(&self, argument: ExpressionId) -> bool {
        let tree = self.tree;
        let named = match tree[argument].kind {
            ExpressionKind::Index(base, _) if matches!(tree.type_of(base), Type::Array(..)) => base,
            _ => argument,
        };
        let Some(symbol) = self.variable(named).filter(|&it| tree[it].is_global) else {
            return false;
        };
        if self.is_given(symbol) {
            let function = self.function_name_at(self.start(argument));
            return stage_names::access(self.space, function, &tree[symbol].name)
                == Some(Access::Read);
        }
        tree.is_qualified(symbol, "const") || tree.is_qualified(symbol, "uniform")
    }

    /// Godot fixes how a texture is sampled in the code of the function that takes it.
    fn samplers(
        &mut self,
        function: SymbolId,
        arguments: &[ExpressionId],
        samplings: &mut Samplings<'a>,
    ) {
        for (index, &argument) in arguments.iter().enumerate() {
            if let Some(sampling) = self.sampling(argument)
                && *samplings
                    .entry((function, index))
                    .or_insert(sampling.clone())
                    != sampling
            {
                let name = &self.tree[function].name;
                let message = format!(
                    "Godot wants every texture that `{name}` takes here to be sampled alike"
                );
                let hint = "pass only uniforms with the same filter and repeat, or make a copy of the function for each";
                self.refuse(self.start(argument), message, hint);
            }
        }
    }

    /// Gives the words that say how a uniform or a built-in texture is sampled.
    fn sampling(&self, argument: ExpressionId) -> Option<Vec<&'a str>> {
        let tree = self.tree;
        let symbol = self.variable(argument)?;
        if !tree[symbol].is_global || !matches!(tree[symbol].value_type, Type::Opaque(_)) {
            return None;
        }
        if self.is_given(symbol) {
            return Some(vec![tree[symbol].name.as_str()]);
        }
        let (_, declarator) = tree.declaration_of(symbol)?;
        let hints = declarator.hints.iter().map(|hint| self.text(hint.name));
        let matters = |hint: &&str| {
            hint.starts_with("filter_")
                || hint.starts_with("repeat_")
                || SCREEN_HINTS.contains(hint)
        };
        let mut words: Vec<&str> = hints.filter(matters).collect();
        words.sort_unstable();
        Some(words)
    }
}
