//! Linked programs and their uniforms.

use std::sync::Arc;

use glow::HasContext;

use super::Gpu;
use crate::glsl::{Scalar, Shape};
use crate::translate::Stage;

pub struct Program {
    gl: Arc<glow::Context>,
    id: glow::Program,
}

/// A uniform that its program really uses.
pub struct Uniform(glow::UniformLocation);

/// What a driver said when it refused a shader.
#[derive(Debug)]
pub struct Refusal {
    pub stage: Stage,
    pub log: String,
}

impl Program {
    pub fn link(gpu: &Gpu, vertex: &str, fragment: &str) -> Result<Self, Refusal> {
        let gl = &gpu.gl;
        let refusal = |stage: Stage| move |log: String| Refusal { stage, log };
        // SAFETY: the context is current, and each object is used only between its creation and deletion.
        unsafe {
            let program = Self {
                gl: gl.clone(),
                id: gl.create_program().map_err(refusal(Stage::Fragment))?,
            };
            for (stage, kind, text) in [
                (Stage::Fragment, glow::FRAGMENT_SHADER, fragment),
                (Stage::Vertex, glow::VERTEX_SHADER, vertex),
            ] {
                let shader = gl.create_shader(kind).map_err(refusal(stage))?;
                gl.shader_source(shader, text);
                gl.compile_shader(shader);
                gl.attach_shader(program.id, shader);
                let log =
                    (!gl.get_shader_compile_status(shader)).then(|| gl.get_shader_info_log(shader));
                // An attached shader lives until its program is deleted.
                gl.delete_shader(shader);
                log.map_or(Ok(()), |log| Err(Refusal { stage, log }))?;
            }
            // ANGLE gives the attribute the second name.
            for name in ["corner", "_ucorner"] {
                gl.bind_attrib_location(program.id, 0, name);
            }
            gl.link_program(program.id);
            if gl.get_program_link_status(program.id) {
                Ok(program)
            } else {
                Err(refusal(Stage::Fragment)(
                    gl.get_program_info_log(program.id),
                ))
            }
        }
    }

    pub fn uniform(&self, name: &str) -> Option<Uniform> {
        // SAFETY: the context is current, and the program is linked.
        unsafe { self.gl.get_uniform_location(self.id, name) }.map(Uniform)
    }

    pub fn activate(&self) {
        // SAFETY: the context is current, and the program is linked.
        unsafe { self.gl.use_program(Some(self.id)) }
    }

    /// Sets a uniform of the active program.
    pub fn set(&self, Uniform(location): &Uniform, shape: Shape, numbers: &[f64]) {
        let (gl, at) = (&self.gl, Some(location));
        let floats = || {
            numbers
                .iter()
                .map(|&number| number as f32)
                .collect::<Vec<_>>()
        };
        let ints = || {
            numbers
                .iter()
                .map(|&number| number as i32)
                .collect::<Vec<_>>()
        };
        let uints = || {
            numbers
                .iter()
                .map(|&number| number as u32)
                .collect::<Vec<_>>()
        };
        // SAFETY: the context is current, and glow takes each count from the slice's own length.
        unsafe {
            match (shape.scalar, shape.columns, shape.rows) {
                (Scalar::Float, 1, 1) => gl.uniform_1_f32_slice(at, &floats()),
                (Scalar::Float, 1, 2) => gl.uniform_2_f32_slice(at, &floats()),
                (Scalar::Float, 1, 3) => gl.uniform_3_f32_slice(at, &floats()),
                (Scalar::Float, 1, _) => gl.uniform_4_f32_slice(at, &floats()),
                (Scalar::Float, 2, 2) => gl.uniform_matrix_2_f32_slice(at, false, &floats()),
                (Scalar::Float, 2, 3) => gl.uniform_matrix_2x3_f32_slice(at, false, &floats()),
                (Scalar::Float, 2, _) => gl.uniform_matrix_2x4_f32_slice(at, false, &floats()),
                (Scalar::Float, 3, 2) => gl.uniform_matrix_3x2_f32_slice(at, false, &floats()),
                (Scalar::Float, 3, 3) => gl.uniform_matrix_3_f32_slice(at, false, &floats()),
                (Scalar::Float, 3, _) => gl.uniform_matrix_3x4_f32_slice(at, false, &floats()),
                (Scalar::Float, _, 2) => gl.uniform_matrix_4x2_f32_slice(at, false, &floats()),
                (Scalar::Float, _, 3) => gl.uniform_matrix_4x3_f32_slice(at, false, &floats()),
                (Scalar::Float, ..) => gl.uniform_matrix_4_f32_slice(at, false, &floats()),
                (Scalar::Uint, _, 1) => gl.uniform_1_u32_slice(at, &uints()),
                (Scalar::Uint, _, 2) => gl.uniform_2_u32_slice(at, &uints()),
                (Scalar::Uint, _, 3) => gl.uniform_3_u32_slice(at, &uints()),
                (Scalar::Uint, ..) => gl.uniform_4_u32_slice(at, &uints()),
                (.., 1) => gl.uniform_1_i32_slice(at, &ints()),
                (.., 2) => gl.uniform_2_i32_slice(at, &ints()),
                (.., 3) => gl.uniform_3_i32_slice(at, &ints()),
                _ => gl.uniform_4_i32_slice(at, &ints()),
            }
        }
    }
}

impl Drop for Program {
    fn drop(&mut self) {
        // SAFETY: the context is current, and nothing else holds this name.
        unsafe { self.gl.delete_program(self.id) }
    }
}
