//! The rules for the form of declarations: qualifiers, globals, structs, arrays and functions.

use firebox_glsl::Type;
use firebox_glsl::syntax::{
    Declaration, Declarator, ExpressionKind, Function, StatementKind, TypeBody,
};

use super::judge::GodotJudge;
use super::stage_names::STAGES;

/// A declaration may have one word from each of these lists, in this order.
type QualifierOrder = &'static [&'static [&'static str]];

const PRECISIONS: &[&str] = &["lowp", "mediump", "highp"];
const OF_UNIFORM: QualifierOrder = &[&["global", "instance"], &["uniform"], PRECISIONS];
const OF_VARYING: QualifierOrder = &[&["varying"], &["flat", "smooth"], PRECISIONS];
const OF_VARIABLE: QualifierOrder = &[&["const"], PRECISIONS];
const OF_PARAMETER: QualifierOrder = &[&["const"], &["in", "out", "inout"], PRECISIONS];
const OF_FIELD_OR_RESULT: QualifierOrder = &[PRECISIONS];

impl GodotJudge<'_> {
    /// Judges all that stands outside the bodies of functions.
    pub(super) fn declarations(&mut self) {
        let tree = self.tree;
        for statement in self.top_level() {
            let start = statement.range.start;
            match &statement.kind {
                StatementKind::Declaration(id) => self.global(&tree[*id]),
                StatementKind::Function(function) => self.function(function),
                StatementKind::Empty => {
                    let message = "Godot takes no lone `;` outside a function";
                    self.refuse(start, message, "remove it");
                }
                _ => {}
            }
        }
    }

    fn global(&mut self, declaration: &Declaration) {
        let tree = self.tree;
        let start = declaration.range.start;
        let has = |qualifier: &str| tree.has_qualifier(declaration, qualifier);
        match &declaration.specifier.body {
            TypeBody::InterfaceBlock(_) => {
                let hint = "declare each member as a uniform or a varying of its own";
                self.refuse(start, "Godot has no interface blocks", hint);
            }
            TypeBody::Struct(fields) => {
                if let Some(variable) = declaration.declarators.first() {
                    let message = "Godot declares no variable together with a struct";
                    let hint = "end the struct with `};`, and declare the variable after it";
                    self.refuse(variable.name(), message, hint);
                }
                for &field in fields {
                    self.variables(&tree[field], OF_FIELD_OR_RESULT);
                }
            }
            TypeBody::None if has("uniform") => self.input(declaration, OF_UNIFORM),
            TypeBody::None if has("varying") => self.input(declaration, OF_VARYING),
            TypeBody::None if has("const") => self.variables(declaration, OF_VARIABLE),
            TypeBody::None => {
                let name = declaration.declarators.first();
                let message = "Godot has no global variables";
                let hint = "make it a `const` or a `uniform`, or declare it in `fragment()` and pass it on as an `inout` argument";
                self.refuse(name.map_or(start, Declarator::name), message, hint);
            }
        }
    }

    /// Judges the declaration of a uniform or a varying.
    fn input(&mut self, declaration: &Declaration, order: QualifierOrder) {
        self.form(declaration, order);
        if let Some(second) = declaration.declarators.get(1) {
            let message = "Godot takes one uniform or varying in a declaration";
            self.refuse(second.name(), message, "declare each on a line of its own");
        }
        if let Some(name) = declaration.specifier.name
            && self.tree.meaning(name).symbol().is_some()
        {
            let message = "in Godot a uniform or a varying cannot be a struct";
            self.refuse(name, message, "declare each field by itself");
        }
    }

    /// Judges a declaration in a function's body.
    pub(super) fn local(&mut self, declaration: &Declaration) {
        self.variables(declaration, OF_VARIABLE);
    }

    fn variables(&mut self, declaration: &Declaration, order: QualifierOrder) {
        let start = declaration.specifier.range.start;
        if declaration.specifier.body != TypeBody::None {
            let message = "Godot defines a struct only at the top level";
            return self.refuse(start, message, "move its definition above, by itself");
        }
        if let Some(Type::Opaque(_)) = Type::builtin(self.text(start)) {
            let message = "in Godot only a uniform or a parameter can be a sampler";
            self.refuse(
                start,
                message,
                "use the uniform itself, or pass it as an argument",
            );
        }
        self.form(declaration, order);
    }

    /// Judges what every kind of declaration has: qualifiers, names and array lengths.
    fn form(&mut self, declaration: &Declaration, order: QualifierOrder) {
        self.qualifiers(declaration, order);
        if declaration.declarators.is_empty() {
            let message = "Godot wants a name after this type";
            self.refuse(declaration.specifier.range.start, message, "give it one");
        }
        for declarator in &declaration.declarators {
            self.array(declaration, declarator);
        }
    }

    fn qualifiers(&mut self, declaration: &Declaration, order: QualifierOrder) {
        if let Some(layout) = declaration.layouts.first() {
            self.refuse(layout.range.start, "Godot has no `layout`", "remove it");
        }
        let mut remaining = order.iter();
        for &keyword in &declaration.keywords {
            let word = self.text(keyword);
            if !remaining.any(|choices| choices.contains(&word)) {
                let lists: Vec<String> = order.iter().map(|choices| choices.join("|")).collect();
                let hint = format!("it takes only these, in this order: {}", lists.join(", "));
                return self.refuse(keyword, format!("Godot does not take `{word}` here"), hint);
            }
        }
    }

    fn array(&mut self, declaration: &Declaration, declarator: &Declarator) {
        let tree = self.tree;
        let mut lengths = declaration
            .specifier
            .lengths
            .iter()
            .chain(&declarator.lengths);
        let Some(length) = lengths.next() else {
            return;
        };
        if let Some(second) = lengths.next() {
            let hint = "use one array, and index it with `row * width + column`";
            self.refuse(second.range.start, "Godot has no arrays of arrays", hint);
        }
        let Some(value) = declarator.initialiser else {
            if length.value.is_none() {
                let message = "Godot wants the length of this array";
                self.refuse(length.range.start, message, "write it between the brackets");
            }
            return;
        };
        let start = self.start(value);
        let symbol = tree.meaning(declarator.name()).symbol().map(|id| &tree[id]);
        let is_global = symbol.is_some_and(|symbol| symbol.is_global);
        let is_taken = match &tree[value].kind {
            ExpressionKind::List(elements) => {
                let wanted = symbol.and_then(|symbol| symbol.value_type.length());
                if let Some(wanted) = wanted.filter(|&wanted| wanted != elements.len()) {
                    let message = format!(
                        "this list has {} values for {wanted} elements",
                        elements.len()
                    );
                    self.refuse(
                        start,
                        message,
                        "leave the array's length out, to take the list's",
                    );
                }
                true
            }
            ExpressionKind::ArrayConstructor(..) => {
                let is_of_structs = tree.meaning(start).symbol().is_some();
                length.value.is_some() && (is_global || !is_of_structs)
            }
            _ => !is_global,
        };
        if !is_taken {
            let message = "Godot wants this array's values in braces";
            self.refuse(start, message, "write them as `{a, b, c}`");
        }
    }

    fn function(&mut self, function: &Function) {
        let tree = self.tree;
        let name = self.text(function.name);
        let result = &tree[function.result];
        self.qualifiers(result, OF_FIELD_OR_RESULT);
        if function.body.is_none() {
            let hint = "remove this, and define the function above its first call";
            self.refuse(function.name, "Godot has no prototypes", hint);
        }
        let first = function.name + 2;
        if self.text(first) == "void" {
            self.refuse(first, "Godot does not take `(void)`", "write `()`");
        }
        let is_bare = function.parameters.is_empty() && tree.type_name(result) == "void";
        if STAGES.contains(&name) && !is_bare {
            let message = format!("Godot calls `{name}` itself, so it must be `void {name}()`");
            self.refuse(
                function.name,
                message,
                "give your own function another name",
            );
        }
        for &parameter in &function.parameters {
            self.form(&tree[parameter], OF_PARAMETER);
        }
    }
}
