//! Turns a sketch of one pass into a `Module`.
//!
//! Each stage's tree is copied as it stands. Then its uniforms are linked, the stages are joined in one
//! entry function, and what that function does not need is taken out.

mod comments;
mod entry;
mod expressions;
mod header;
mod inputs;
mod macros;
mod stage;
mod statements;
mod textures;
mod tidy;

use firebox_core::media::Media;
use firebox_core::sketch::{Pass, Sketch};
use firebox_glsl::diagnostic::{Code, Diagnostic, Failure};

use self::comments::Comments;
pub use self::comments::safe_line;
pub use self::header::{SIGNATURE, given_credit_lines};
use self::stage::StageConverter;
use crate::job::ExportJob;
use crate::module::{Direction, EntryFunction, Module, NameKind, Names, ValueType};

/// Makes the module for the sketch of `job`, with its present values.
pub fn module(job: &ExportJob<'_>, media: &dyn Media) -> Result<Module, Failure> {
    let sketch = &*job.tuned.sketch;
    let pass = only_pass(job)?;
    let mut module = empty_module(sketch, &job.settings.name());
    let mut comments = Comments::new(sketch);
    module.header = header::lines(sketch, pass, &mut comments, &mut module.warnings);

    let mut stages = Vec::new();
    // The fragment stage goes first, so that it gets the names and comments that both stages have.
    for code in pass.stages() {
        let converter =
            StageConverter::new(&code.tree, pass, &mut module, &mut comments, stages.last());
        stages.push(converter.convert()?);
    }
    let opening = inputs::link(&mut module, job, pass, &stages, media)?;
    entry::assemble(&mut module, job, opening, &stages);
    tidy::tidy(&mut module);
    textures::check(&mut module, pass)?;
    if sketch.sound.is_some() {
        module.warn(None, "its Sound pass is left out");
    }
    Ok(module)
}

/// Gives the one pass that draws the picture, or says how to bake a sketch that has more.
pub fn only_pass<'a>(job: &ExportJob<'a>) -> Result<&'a Pass, Failure> {
    let sketch = &*job.tuned.sketch;
    let drawn = sketch.passes.len() - usize::from(sketch.surface.is_some());
    if drawn == 1 && !sketch.has_feedback() {
        return Ok(&sketch.passes[0]);
    }
    let error = Diagnostic::error(
        Code::CannotExport,
        "it has buffers or feedback, and one shader there is one pass",
    );
    let path = sketch.path().display();
    let hint = format!(
        "bake it into a flipbook with `firebox render {path} -o sheet.png --sheet 8x8 --size 256x256`"
    );
    Err(error.hint(hint).into())
}

fn empty_module(sketch: &Sketch, name: &str) -> Module {
    let mut names = Names::default();
    let parameters = [("uv", 2), ("resolution", 2), ("time", 1)].map(|(text, rows)| {
        names.add(
            text,
            ValueType::floats(rows),
            NameKind::Parameter(Direction::In),
        )
    });
    let function = names.add(
        name,
        ValueType::floats(4),
        NameKind::Function(parameters.into()),
    );
    let [uv, resolution, time] = parameters;
    Module {
        names,
        body: Vec::new(),
        entry: EntryFunction {
            function,
            uv,
            resolution,
            time,
        },
        header: Vec::new(),
        controls: Vec::new(),
        textures: Vec::new(),
        host_inputs: Vec::new(),
        warnings: Vec::new(),
        sources: sketch.sources.clone(),
    }
}
