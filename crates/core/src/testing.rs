//! Loads shaders from strings for the tests of this crate, with no disk and no ANGLE.

use firebox_glsl::diagnostic::{Code, Diagnostic, Failure};

use crate::World;
use crate::files::MemoryFiles;
use crate::load::{self, Analysis, Options, Shader};
use crate::sketch::{ShaderCode, Sketch};
use crate::validate::{Browser, Listing, Origin, Stage, Validator};

/// A `TreeValidator` judges code by firebox's own checker, and gives only the first fault.
struct TreeValidator;

impl Validator for TreeValidator {
    fn validate(
        &self,
        code: &ShaderCode,
        _: Stage,
        origin: Origin<'_>,
    ) -> Result<Vec<Diagnostic>, Failure> {
        let tree = &code.tree;
        let unparsed = tree.syntax().errors.iter().map(|error| error.token);
        let unchecked = tree.problems().iter().map(|problem| problem.token);
        let Some(first) = unparsed.chain(unchecked).min() else {
            return Ok(Vec::new());
        };
        let token = tree.token(first);
        let message = format!("`{}` is wrong", token.text);
        let error = origin.sources.error(Code::Compiler, token.span, message);
        Err(error.into())
    }

    fn validate_for(
        &self,
        _: Browser,
        _: &Listing,
        _: Stage,
        _: Origin<'_>,
    ) -> Result<Vec<Diagnostic>, Failure> {
        panic!("only ANGLE knows a browser's rules")
    }
}

/// Analyses the first of `texts`, each of which is a path and what that file holds.
pub fn analyse(texts: &[(&str, &str)], options: &Options) -> Analysis {
    let world = World {
        files: &MemoryFiles::of(texts),
        validator: &TreeValidator,
    };
    load::analyse(world, &Shader::File(texts[0].0.into()), options)
}

/// Gives the verdict of its engine on the first of `texts`.
pub fn engine_refusals(texts: &[(&str, &str)]) -> Result<Option<Vec<Diagnostic>>, Failure> {
    let world = World {
        files: &MemoryFiles::of(texts),
        validator: &TreeValidator,
    };
    load::engine_refusals(world, &Shader::File(texts[0].0.into()), &Options::default())
}

/// Loads one shader that has no fault.
#[track_caller]
pub fn sketch(text: &str) -> Sketch {
    let analysis = analyse(&[("a.frag", text)], &Options::default());
    assert_eq!(analysis.errors, []);
    analysis.sketch.unwrap()
}
