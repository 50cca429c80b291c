//! The built-in variables of the vertex and fragment stages.

use crate::shape::Scalar;
use crate::types::Type;

/// Gives the type of the built-in variable called `name`.
pub fn variable_type(name: &str) -> Option<Type> {
    let floats = |rows: usize| Type::vector(Scalar::Float, rows);
    Some(match name.strip_prefix("gl_")? {
        "FragCoord" | "FragColor" | "Position" => floats(4),
        "FragData" => floats(4).array(None),
        "PointCoord" | "SamplePosition" => floats(2),
        "FragDepth" | "FragDepthEXT" | "PointSize" => floats(1),
        "ClipDistance" | "CullDistance" => floats(1).array(None),
        "FrontFacing" | "HelperInvocation" => Type::BOOL,
        "VertexID" | "InstanceID" | "PrimitiveID" | "SampleID" | "NumSamples" | "Layer"
        | "ViewportIndex" => Type::INT,
        "SampleMask" | "SampleMaskIn" => Type::INT.array(None),
        // Its struct has no symbol, so its fields go unchecked.
        "DepthRange" => Type::Unknown,
        limit if limit.starts_with("Max") || limit.starts_with("Min") => Type::INT,
        _ => return None,
    })
}
