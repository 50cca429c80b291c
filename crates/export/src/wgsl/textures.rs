//! Gives each texture a sampler, and turns GLSL's ways to read one into WGSL's.
//!
//! A flat picture is uploaded as its file has it, with the top row first. So its `v` is turned over.

use std::collections::BTreeMap;

use firebox_core::sketch::TextureKind;
use firebox_glsl::diagnostic::Failure;
use firebox_glsl::syntax::BinaryOperator::{Add, Divide, Less, Multiply, Subtract};
use firebox_glsl::{Scalar, Shape};

use super::operators::compare;
use super::sized_name;
use crate::lower::Effects;
use crate::module::{Expr, ExprKind, Module, NameId, NameKind, Stmt, ValueType};

/// `Samplers` gives the sampler of each texture, whether that is a global or a parameter.
pub(super) type Samplers = BTreeMap<NameId, NameId>;

const COLOUR: Shape = Shape::floats(4);

/// Rewrites each read, or refuses the first that it cannot. A function that takes a texture takes its sampler too.
pub(super) fn lower(module: &mut Module) -> Result<Samplers, Failure> {
    let effects = Effects::of(module);
    let samplers = add_samplers(module);
    let mut refusal = None;
    module.rewrite_exprs(|module, expr| {
        if let ExprKind::Builtin(name, arguments) = &expr.kind
            && let Some(texture) = arguments.first()
            && let ValueType::Sampler(kind) = texture.value_type
        {
            let sampler = texture.root_variable().and_then(|own| samplers.get(&own));
            let read = sampler.map(|&sampler| TextureRead {
                sampler: module.read(sampler),
                texture: texture.clone(),
                kind,
                is_pure: effects.is_pure(expr),
            });
            match read.and_then(|read| read.lowered(module, name, arguments[1..].to_vec())) {
                Some(lowered) => *expr = expr.replaced_by(lowered),
                None => {
                    let message = format!("firebox cannot write this `{name}` there");
                    let way_out = "use `texture` or `texelFetch`, on plain variables";
                    refusal.get_or_insert_with(|| module.refuse(expr.span, message, way_out));
                }
            }
        }
    });
    module.rewrite_exprs(|module, expr| {
        if let ExprKind::Call(function, arguments) = &mut expr.kind
            && arguments.len() < module.names.parameters(*function).len()
        {
            for argument in std::mem::take(arguments) {
                let sampler = argument.root_variable().and_then(|own| samplers.get(&own));
                arguments.push(argument);
                arguments.extend(sampler.map(|&sampler| module.read(sampler)));
            }
        }
    });
    // A binding that nothing uses is not in the pipeline's layout, so a bind group that has it is refused.
    let is_used = |sampler: &&NameId| module.body.iter().any(|stmt| stmt.mentions(**sampler));
    let used: Vec<NameId> = samplers.values().filter(is_used).copied().collect();
    module.body.retain(|stmt| match stmt {
        Stmt::Declare(name, _) => used.contains(name) || !samplers.values().any(|own| own == name),
        _ => true,
    });
    refusal.map_or(Ok(samplers), Err)
}

fn add_samplers(module: &mut Module) -> Samplers {
    let mut samplers = Samplers::new();
    let mut add = |module: &mut Module, texture: NameId| {
        let own = module.names[texture].clone();
        matches!(own.value_type, ValueType::Sampler(_)).then(|| {
            let text = format!("{}_sampler", own.text);
            let sampler = module.names.add(text, own.value_type, own.kind);
            samplers.insert(texture, sampler);
            sampler
        })
    };
    for stmt in std::mem::take(&mut module.body) {
        let sampler = match stmt {
            Stmt::Declare(name, _) => add(module, name),
            Stmt::Function(function, _) => {
                let mut parameters = Vec::new();
                for own in module.names.parameters(function).to_vec() {
                    parameters.push(own);
                    parameters.extend(add(module, own));
                }
                module.names[function].kind = NameKind::Function(parameters);
                None
            }
            _ => None,
        };
        module.body.push(stmt);
        module
            .body
            .extend(sampler.map(|name| Stmt::Declare(name, None)));
    }
    samplers
}

/// A `TextureRead` is what one call of a texture function reads from.
struct TextureRead {
    texture: Expr,
    sampler: Expr,
    kind: TextureKind,
    /// This says whether its arguments may be repeated or left out.
    is_pure: bool,
}

impl TextureRead {
    /// Rewrites a call of the function `name`, which has these `arguments` after its texture.
    fn lowered(&self, module: &mut Module, name: &str, mut arguments: Vec<Expr>) -> Option<Expr> {
        match name {
            "textureSize" => Some(self.size(arguments.pop()?)),
            "texelFetch" => Some(self.fetch(module, arguments)),
            "texelFetchOffset" => {
                let offset = arguments.pop()?;
                arguments[0] = arguments[0].take().binary(Add, offset);
                Some(self.fetch(module, arguments))
            }
            _ => self.sample(module, name.strip_prefix("texture")?, arguments),
        }
    }

    fn size(&self, level: Expr) -> Expr {
        let texture = self.texture.clone();
        let size = dimensions(&texture, self.kind, level).cast(Scalar::Int);
        if self.kind != TextureKind::Layers {
            return size;
        }
        let count = Expr::builtin("textureNumLayers", unsigned(1), vec![texture]);
        let shape = Shape::vector(Scalar::Int, 3);
        Expr::construct(shape, vec![size, count.cast(Scalar::Int)])
    }

    /// Beyond the edge WebGL gives zero, and WGSL may give any texel.
    fn fetch(&self, module: &mut Module, mut arguments: Vec<Expr>) -> Expr {
        arguments.insert(0, self.texture.clone());
        let kind = self.kind;
        module.call_helper("fetchTexel", arguments, |_, given| {
            let [texture, place, level] = [0, 1, 2].map(|index| given[index].clone());
            let size = dimensions(&texture, kind, level.clone());
            let part = |letters| place.clone().swizzle(letters);
            let (within, address) = match kind {
                TextureKind::Flat => {
                    let height = size.clone().swizzle("y").cast(Scalar::Int);
                    let last = height.binary(Subtract, Expr::number(Scalar::Int, 1.0));
                    let parts = vec![part("x"), last.binary(Subtract, part("y"))];
                    (place.clone(), vec![Expr::construct(place.shape(), parts)])
                }
                TextureKind::Layers => (part("xy"), vec![part("xy"), part("z")]),
                _ => (place.clone(), vec![place.clone()]),
            };
            let load = [vec![texture], address, vec![level]].concat();
            let inside = compare(Less, within.cast(Scalar::Uint), size);
            let choices = vec![
                Expr::zero(&COLOUR.into()),
                Expr::builtin("textureLoad", COLOUR, load),
                Expr::builtin("all", ValueType::BOOL, vec![inside]),
            ];
            Expr::builtin("select", COLOUR, choices)
        })
    }

    /// `form` is the rest of the function's name, such as `ProjLodOffset`.
    fn sample(&self, module: &mut Module, form: &str, mut arguments: Vec<Expr>) -> Option<Expr> {
        let mut place = arguments.remove(0);
        if form.starts_with("Proj") {
            place = self.project(module, place);
        }
        let is_offset = |argument: &Expr| argument.shape().scalar == Scalar::Int;
        let offset = arguments.iter().position(is_offset);
        let offset = offset.map(|position| arguments.remove(position));
        let name = match form.trim_start_matches("Proj").trim_end_matches("Offset") {
            "Lod" => "textureSampleLevel",
            "Grad" => "textureSampleGrad",
            "" if !self.depends_on_scale(module) && (self.is_pure || arguments.is_empty()) => {
                arguments = vec![Expr::float(0.0)];
                "textureSampleLevel"
            }
            "" if arguments.is_empty() => "textureSample",
            "" => "textureSampleBias",
            _ => return None,
        };
        let address = match self.kind {
            TextureKind::Flat => vec![turn_over(module, place)],
            TextureKind::Layers if self.is_pure => {
                let layer = vec![place.clone().swizzle("z")];
                let layer = Expr::builtin("round", Shape::floats(1), layer);
                vec![place.swizzle("xy"), layer.cast(Scalar::Int)]
            }
            TextureKind::Layers => return None,
            TextureKind::Cube | TextureKind::Volume => vec![place],
        };
        let bindings = vec![self.texture.clone(), self.sampler.clone()];
        let offset = Vec::from_iter(offset.map(|offset| self.offset(offset)));
        let all = [bindings, address, arguments, offset].concat();
        Some(Expr::builtin(name, COLOUR, all))
    }

    /// Says whether the size of a pixel on the texture matters. A parameter may be any of the module's textures.
    fn depends_on_scale(&self, module: &Module) -> bool {
        let name = self.texture.root_variable();
        let is_global = module.textures.iter().any(|each| Some(each.name) == name);
        module.textures.iter().any(|each| {
            let sampling = each.sampling;
            (!is_global || Some(each.name) == name)
                && (sampling.mipmaps.is_some() || sampling.minify != sampling.magnify)
        })
    }

    fn project(&self, module: &mut Module, place: Expr) -> Expr {
        let shape = place.shape();
        let (name, letters) = match self.kind {
            TextureKind::Volume => ("projectInVolume", "xyz"),
            _ => ("project", "xy"),
        };
        module.call_helper(&sized_name(name, shape), vec![place], |_, given| {
            let divisor = given[0]
                .clone()
                .swizzle(&"xyzw"[shape.rows - 1..shape.rows]);
            given[0].clone().swizzle(letters).binary(Divide, divisor)
        })
    }

    fn offset(&self, offset: Expr) -> Expr {
        if self.kind != TextureKind::Flat {
            return offset;
        }
        let signs = Expr::constant(offset.shape(), &[1.0, -1.0]);
        offset.binary(Multiply, signs)
    }
}

fn turn_over(module: &mut Module, place: Expr) -> Expr {
    module.call_helper("flipV", vec![place], |_, given| {
        let v = Expr::float(1.0).binary(Subtract, given[0].clone().swizzle("y"));
        Expr::construct(Shape::floats(2), vec![given[0].clone().swizzle("x"), v])
    })
}

fn dimensions(texture: &Expr, kind: TextureKind, level: Expr) -> Expr {
    let rows = if kind == TextureKind::Volume { 3 } else { 2 };
    let arguments = vec![texture.clone(), level];
    Expr::builtin("textureDimensions", unsigned(rows), arguments)
}

fn unsigned(rows: usize) -> Shape {
    Shape::vector(Scalar::Uint, rows)
}
