//! Writes the entry function, which sets the shader's inputs, runs its stages and gives its colour.

use firebox_core::sketch::Surface;
use firebox_glsl::syntax::BinaryOperator::{Divide, Multiply, Subtract};
use firebox_glsl::{Scalar, Shape};

use super::stage::ConvertedStage;
use crate::job::{Blend, ExportJob};
use crate::module::{
    Block, Expr, ExprKind, Module, NameId, NameKind, Stmt, ValueType, visit_stmts,
};

/// A pixel's place is rounded to this many steps in each pixel.
const STEPS_IN_PIXEL: f64 = 256.0;

/// Adds the entry function, which starts with `body`. `stages` has the fragment stage, and then any vertex stage.
pub(super) fn assemble(
    module: &mut Module,
    job: &ExportJob<'_>,
    mut body: Block,
    stages: &[ConvertedStage],
) {
    let fragment = &stages[0];
    let uv = module.read(module.entry.uv);
    if let Some(&name) = fragment.interface.get("gl_FragCoord") {
        let pixel = uv
            .clone()
            .binary(Multiply, module.read(module.entry.resolution));
        let steps = Expr::builtin(
            "round",
            Shape::floats(2),
            vec![pixel.binary(Multiply, Expr::float(STEPS_IN_PIXEL))],
        );
        let parts = vec![
            steps.binary(Divide, Expr::float(STEPS_IN_PIXEL)),
            Expr::float(0.5),
            Expr::float(1.0),
        ];
        body.push(Stmt::Expression(
            module
                .read(name)
                .assign(Expr::construct(Shape::floats(4), parts)),
        ));
        body.push(Stmt::EndComment(
            " Rounding keeps a pixel's centre exact.".into(),
        ));
    }
    if let Some(&name) = fragment.interface.get("gl_FrontFacing") {
        body.push(Stmt::Expression(
            module.read(name).assign(Expr::number(Scalar::Bool, 1.0)),
        ));
    }
    if let Some(vertex) = stages.get(1) {
        if let Some(&corner) = vertex.interface.get("corner") {
            let place = uv
                .binary(Multiply, Expr::float(2.0))
                .binary(Subtract, Expr::float(1.0));
            body.push(Stmt::Expression(module.read(corner).assign(place)));
        }
        if let Some(span) = vertex.first_own_function {
            module.warn(Some(span), "this vertex code runs for each pixel there, so it moves no corner, and no varying is interpolated");
        }
        body.extend(
            vertex
                .main
                .map(|main| run(module, main))
                .unwrap_or_default(),
        );
    }
    body.extend(
        fragment
            .main
            .map(|main| run(module, main))
            .unwrap_or_default(),
    );

    let colour = colour(module, fragment.colour, &mut body);
    let shown = match job.tuned.sketch.surface {
        Some(surface) => over_nothing(module, colour, surface, job.settings.blend),
        None if job.settings.blend == Blend::Opaque => {
            with_alpha(clamped(colour.swizzle("rgb")), Expr::float(1.0))
        }
        None => clamped(colour),
    };
    body.push(Stmt::Return(Some(shown)));
    module
        .body
        .extend([Stmt::Blank, Stmt::Function(module.entry.function, body)]);
}

/// Gives the statements of a `main` that firebox wrote, or a call of the user's own.
fn run(module: &mut Module, main: NameId) -> Block {
    let mut returns = false;
    visit_stmts(module.function_body(main), &mut |stmt| {
        returns |= matches!(stmt, Stmt::Return(_))
    });
    if returns || module.names[main].span.is_some() {
        return vec![Stmt::Expression(module.call(main, Vec::new()))];
    }
    std::mem::take(module.function_body(main))
}

/// Gives the `vec4` that `output` holds after `body`, as something that is cheap to repeat.
fn colour(module: &mut Module, output: Option<NameId>, body: &mut Block) -> Expr {
    let Some(output) = output else {
        return Expr::zero(&ValueType::floats(4));
    };
    if let Some(Stmt::Expression(Expr {
        kind: ExprKind::Assign(None, target, value),
        ..
    })) = body.last()
        && matches!(target.kind, ExprKind::Variable(name) if name == output)
        && value.is_simple()
        && value.value_type == ValueType::floats(4)
    {
        let value = (**value).clone();
        body.pop();
        return value;
    }
    let mut value = module.read(output);
    if matches!(value.value_type, ValueType::Array(..)) {
        value = value.index(0);
    }
    let rows = value.shape().rows;
    if value.value_type == ValueType::floats(4) {
        return value;
    }
    let missing = [0.0, 0.0, 0.0, 1.0][rows..]
        .iter()
        .map(|&number| Expr::float(number));
    let parts = [value.cast(Scalar::Float)].into_iter().chain(missing);
    let whole = module
        .names
        .add("color", ValueType::floats(4), NameKind::Local);
    body.push(Stmt::Declare(
        whole,
        Some(Expr::construct(Shape::floats(4), parts.collect())),
    ));
    module.read(whole)
}

/// Gives the colour of a surface that firebox lays over a background.
fn over_nothing(module: &mut Module, colour: Expr, surface: Surface, blend: Blend) -> Expr {
    let alpha = colour.clone().swizzle("a");
    let mut light = colour.swizzle("rgb");
    if surface.multiplies {
        module.warn(None, "it multiplies what is behind it, and the export shows the colour that it multiplies by");
        return with_alpha(
            clamped(Expr::float(1.0).binary(Subtract, light)),
            Expr::float(1.0),
        );
    }
    if !surface.is_premultiplied && blend != Blend::Alpha {
        light = clamped(light).binary(Multiply, clamped(alpha.clone()));
    } else if surface.is_premultiplied && blend == Blend::Alpha {
        light = light.binary(
            Divide,
            Expr::builtin(
                "max",
                Shape::floats(1),
                vec![alpha.clone(), Expr::float(1e-6)],
            ),
        );
    }
    light = clamped(light);
    if surface.is_linear {
        light = module.call_helper("toSrgb", vec![light], |_, parameters| srgb(&parameters[0]));
    }
    with_alpha(
        light,
        if blend == Blend::Opaque {
            Expr::float(1.0)
        } else {
            alpha
        },
    )
}

fn srgb(light: &Expr) -> Expr {
    let shape = light.shape();
    let exponent = Expr::construct(
        shape,
        vec![Expr::float(1.0).binary(Divide, Expr::float(2.4))],
    );
    let curve = Expr::float(1.055).binary(
        Multiply,
        Expr::builtin("pow", shape, vec![light.clone(), exponent]),
    );
    let is_bright = Expr::builtin("step", shape, vec![Expr::float(0.003_130_8), light.clone()]);
    let dark = light.clone().binary(Multiply, Expr::float(12.92));
    Expr::builtin(
        "mix",
        shape,
        vec![dark, curve.binary(Subtract, Expr::float(0.055)), is_bright],
    )
}

fn clamped(value: Expr) -> Expr {
    Expr::builtin(
        "clamp",
        value.shape(),
        vec![value, Expr::float(0.0), Expr::float(1.0)],
    )
}

fn with_alpha(colour: Expr, alpha: Expr) -> Expr {
    Expr::construct(Shape::floats(4), vec![colour, alpha])
}
