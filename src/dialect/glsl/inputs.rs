//! Rewrites the ways that desktop GLSL declares its inputs into the plain ones that the rest knows.

use std::ops::Range;

use crate::glsl::outline::Outline;
use crate::glsl::{Splices, Token, closing_bracket, generated, generated_at};

pub fn simplify(tokens: &[Token]) -> Vec<Token> {
    let (outline, mut splices) = (Outline::of(tokens), Splices::default());
    for statement in &outline.others {
        open_block(tokens, statement.clone(), &mut splices);
    }
    apply_coordinate_layout(tokens, &outline, &mut splices);
    splices.apply(tokens)
}

/// `in Block { vec2 uv; } data;` becomes `in vec2 uv_in;`, since no vertex shader has the block.
fn open_block(tokens: &[Token], statement: Range<usize>, splices: &mut Splices) -> Option<()> {
    let open = statement.clone().find(|&index| tokens[index].is("{"))?;
    tokens[statement.start..open]
        .iter()
        .rev()
        .nth(1)
        .filter(|storage| storage.is("in"))?;
    let close = closing_bracket(tokens, open)?;
    let instance = match tokens.get(close + 1..statement.end)? {
        [_] => None,
        [instance, _] => Some(instance),
        _ => return None,
    };
    let flat_name = |member: &Token| generated_at(&format!("{}_in", member.text), member.span);

    let members = &tokens[open + 1..close];
    let mut declarations = Vec::new();
    for member in Outline::of(members).variables {
        for declarator in member.declarators {
            let name = &members[declarator.name];
            declarations.extend(generated("in"));
            declarations.push(members[member.type_name].clone());
            declarations.extend(if instance.is_some() {
                flat_name(name)
            } else {
                vec![name.clone()]
            });
            declarations.extend_from_slice(&members[declarator.name + 1..declarator.range.end]);
            declarations.extend(generated(";"));
        }
    }
    for (at, access) in tokens.windows(4).enumerate().skip(statement.end) {
        if instance.is_some_and(|instance| access[1].is(&instance.text))
            && !access[0].is(".")
            && access[2].is(".")
        {
            splices.replace(at + 1..at + 4, flat_name(&access[3]));
        }
    }
    splices.replace(statement, declarations);
    Some(())
}

/// Works a redeclared `gl_FragCoord` out from the usual one, which varyings and tiles rely on.
fn apply_coordinate_layout(
    tokens: &[Token],
    outline: &Outline,
    splices: &mut Splices,
) -> Option<()> {
    let redeclaration = outline.variables.iter().find(|declaration| {
        declaration.is("in", tokens) && tokens[declaration.declarators[0].name].is("gl_FragCoord")
    })?;
    let has = |qualifier: &str| redeclaration.is(qualifier, tokens);
    let y = if has("origin_upper_left") {
        "firebox_size.y - gl_FragCoord.y"
    } else {
        "gl_FragCoord.y"
    };
    let shift = if has("pixel_center_integer") {
        "0.5"
    } else {
        "0.0"
    };
    let value = format!("vec4(vec2(gl_FragCoord.x, {y}) - {shift}, gl_FragCoord.zw)");

    splices.remove(redeclaration.range.clone());
    for index in
        (redeclaration.range.end..tokens.len()).filter(|&index| tokens[index].is("gl_FragCoord"))
    {
        splices.replace(index..index + 1, generated_at(&value, tokens[index].span));
    }
    Some(())
}
