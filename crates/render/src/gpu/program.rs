//! Linked programs and their uniforms.

use std::sync::Arc;

use firebox_core::validate::Stage;
use firebox_glsl::{Scalar, Shape};
use glow::HasContext;

use super::device::Gpu;
use super::share_group::ShareGroup;

/// A `Program` is a linked pair of shaders, which frees itself.
pub struct Program {
    gl: Arc<glow::Context>,
    group: Arc<ShareGroup>,
    id: glow::Program,
}

/// A `Uniform` is the location of one that its program really uses.
pub struct Uniform(glow::UniformLocation);

/// A `CompileError` is what a driver said when it would not compile or link a shader.
#[derive(Debug)]
pub struct CompileError {
    /// A failure to link is put down to the fragment shader.
    pub stage: Stage,
    pub log: String,
}

impl Program {
    /// Compiles both shaders and links them.
    pub fn link(gpu: &Gpu, vertex: &str, fragment: &str) -> Result<Self, CompileError> {
        let gl = &gpu.gl;
        let link_error = |log: String| CompileError {
            stage: Stage::Fragment,
            log,
        };
        let program = Self {
            gl: gl.clone(),
            group: gpu.group.clone(),
            // SAFETY: the context is current.
            id: unsafe { gl.create_program() }.map_err(link_error)?,
        };
        program.attach_shader(Stage::Fragment, fragment)?;
        program.attach_shader(Stage::Vertex, vertex)?;
        // SAFETY: the context is current, and the program is alive.
        unsafe {
            // The one attribute is `corner`, which ANGLE renames.
            for name in ["corner", "_ucorner"] {
                gl.bind_attrib_location(program.id, 0, name);
            }
            gl.link_program(program.id);
            if !gl.get_program_link_status(program.id) {
                return Err(link_error(gl.get_program_info_log(program.id)));
            }
        }
        Ok(program)
    }

    fn attach_shader(&self, stage: Stage, text: &str) -> Result<(), CompileError> {
        let gl = &self.gl;
        let error = |log: String| CompileError { stage, log };
        let shader_type = match stage {
            Stage::Fragment => glow::FRAGMENT_SHADER,
            Stage::Vertex => glow::VERTEX_SHADER,
        };
        // SAFETY: the context is current, and the shader is used only between its creation and deletion.
        unsafe {
            let shader = gl.create_shader(shader_type).map_err(error)?;
            gl.shader_source(shader, text);
            gl.compile_shader(shader);
            gl.attach_shader(self.id, shader);
            let outcome = if gl.get_shader_compile_status(shader) {
                Ok(())
            } else {
                Err(error(gl.get_shader_info_log(shader)))
            };
            // An attached shader lives until its program is deleted.
            gl.delete_shader(shader);
            outcome
        }
    }

    /// Finds the uniform called `name`, unless the program has no use for it.
    pub fn uniform(&self, name: &str) -> Option<Uniform> {
        // SAFETY: the context is current, and the program is linked.
        unsafe { self.gl.get_uniform_location(self.id, name) }.map(Uniform)
    }

    /// Makes this the program that draws.
    pub fn activate(&self) {
        // SAFETY: the context is current, and the program is linked.
        unsafe { self.gl.use_program(Some(self.id)) }
    }

    /// Sets a uniform of the active program.
    pub fn set(&self, Uniform(location): &Uniform, shape: Shape, numbers: &[f64]) {
        let gl = &self.gl;
        let at = Some(location);
        let floats = || converted(numbers, |number| number as f32);
        let ints = || converted(numbers, |number| number as i32);
        let uints = || converted(numbers, |number| number as u32);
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
                (Scalar::Float | Scalar::Double, ..) => {
                    gl.uniform_matrix_4_f32_slice(at, false, &floats())
                }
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

fn converted<T>(numbers: &[f64], convert: fn(f64) -> T) -> Vec<T> {
    numbers.iter().copied().map(convert).collect()
}

impl Drop for Program {
    fn drop(&mut self) {
        if self.group.is_current() {
            // SAFETY: a context that shares this program is current, and nothing else holds its name.
            unsafe { self.gl.delete_program(self.id) }
        }
    }
}
