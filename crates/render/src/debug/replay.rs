//! Traces a pixel by running it again in every cell of a target, each of which keeps one record.
//!
//! That needs no storage buffer, which neither a Mac nor OpenGL ES 3.0 has.

use firebox_core::geometry::{Rect, Size};
use firebox_core::rewrite::instrument::{
    Choice, INPUTS, Instrumented, RECORDS_IN_VALUE, TraceLimits,
};
use firebox_core::sketch::{Feed, Pass};
use firebox_glsl::diagnostic::{Code, Diagnostic};
use firebox_glsl::{Scalar, Shape, generated};

use super::programs::{Grid, ProgramUse, Programs, variant};
use super::runner::PassRunner;
use super::trace::{MOST_STEPS, Trace, by_line, decode, decode_last_values};
use crate::player::DrawError;

/// Most steps take one or two records, and a matrix takes four.
const MOST_RECORDS: usize = 6 * MOST_STEPS;
const CELLS_IN_ROW: usize = 128;

/// Records the steps that `pixel` takes in the pass with the index `pass`.
pub fn trace(
    runner: &mut PassRunner<'_>,
    programs: &mut Programs,
    pass: usize,
    pixel: [u32; 2],
) -> Result<Trace, DrawError> {
    let sketch = programs.sketch().clone();
    let original = &sketch.passes[pass];
    check_inside(pixel, runner.size_of(original)).map_err(|error| error.in_file(sketch.path()))?;
    let program = programs.get(pass, ProgramUse::Trace);
    let mut trace = Trace {
        pass,
        pixel,
        colour: Some([0.0; 4]),
        is_discarded: true,
        cut: None,
        events: Vec::new(),
        lines: by_line(&[], &program.sites, &sketch.sources),
        program: program.clone(),
    };
    let mut replay = Replay {
        pass: Pass {
            vertex: None,
            ..original.clone()
        },
        program: &program,
        pixel,
        needs_neighbours: needs_neighbours(original),
    };
    if original.vertex.is_some() {
        let Some(inputs) = capture_inputs(runner, original, &program, pixel)? else {
            // The vertex stage has moved the quad off this pixel.
            return Ok(trace);
        };
        replay.pass.feeds.push(inputs);
    }

    let summary = replay.cells(runner, Choice::TraceSummary, 3)?;
    let ([records, is_cut, ..], colour, [_, is_endless, is_discarded, _]) =
        (summary[0], summary[1], summary[2]);
    trace.colour = (is_endless == 0.0).then_some(colour);
    trace.is_discarded = is_discarded > 0.0;
    let cells = replay.cells(
        runner,
        Choice::TraceRecords,
        2 * MOST_RECORDS.min(records as usize),
    )?;
    let lost = || {
        Diagnostic::error(
            Code::CannotShow,
            "the driver gave other steps each time that it ran this pixel",
        )
        .in_file(sketch.path())
    };
    trace.events = decode(&cells, &program.sites).ok_or_else(lost)?;
    let is_truncated = is_cut > 0.0 || records as usize > MOST_RECORDS;
    trace.cut = is_truncated.then_some(trace.events.len());
    if is_truncated && trace.colour.is_some() {
        let request = |limits: TraceLimits| Choice::LastValues {
            cells_in_row: limits.cells_in_row,
            first_site: program.entry_sites.start,
        };
        let cells = replay.cells(
            runner,
            request,
            2 * RECORDS_IN_VALUE * program.entry_sites.len(),
        )?;
        let last_values = decode_last_values(&cells, &program, &trace.events);
        trace.events.extend(last_values);
    }
    trace.lines = by_line(&trace.events, &program.sites, &sketch.sources);
    if is_truncated {
        // Any of the others may yet have run.
        trace.lines.retain(|_, values| values.has_run);
    }
    Ok(trace)
}

/// Gives the colour that the pass itself draws at the pixel of `trace`, if that is visibly not the trace's.
///
/// A driver is free to round the watched copy differently, which a hash or an undefined operation magnifies.
pub fn differing_colour(
    runner: &mut PassRunner<'_>,
    programs: &Programs,
    trace: &Trace,
) -> Result<Option<[f32; 4]>, DrawError> {
    let Some(traced) = trace.colour.filter(|_| !trace.is_discarded) else {
        return Ok(None);
    };
    let pass = &programs.sketch().passes[trace.pass];
    let [x, y] = trace.pixel;
    let size = runner.size_of(pass);
    let drawn = runner.draw_and_read(pass, size, Rect::new(x, y, 1, 1))?[0];
    let agrees = |(a, b): (f32, f32)| {
        a == b
            || (a.is_nan() && b.is_nan())
            || (a - b).abs() <= a.abs().min(b.abs()).max(1.0) / 255.0
    };
    Ok((!traced.into_iter().zip(drawn).all(agrees)).then_some(drawn))
}

fn check_inside([x, y]: [u32; 2], size: Size) -> Result<(), Diagnostic> {
    if x < size.width && y < size.height {
        return Ok(());
    }
    let nearest = format!("{},{}", x.min(size.width - 1), y.min(size.height - 1));
    let error = Diagnostic::error(
        Code::Usage,
        format!("the pixel {x},{y} is outside the picture, which is {size}"),
    );
    Err(error.hint(format!(
        "pixels count from 0,0 at the bottom left; the nearest is {nearest}"
    )))
}

/// Says whether a pixel's values depend on those of the others in its block of 2×2.
pub(super) fn needs_neighbours(pass: &Pass) -> bool {
    let mut words = pass.fragment.tree.undeclared_words();
    let takes_derivatives =
        words.any(|word| word.text.starts_with("dFd") || word.text.starts_with("fwidth"));
    let mut samplings = pass.channels.iter().map(|channel| channel.sampling);
    takes_derivatives
        || samplings
            .any(|sampling| sampling.mipmaps.is_some() || sampling.minify != sampling.magnify)
}

struct Replay<'a> {
    pass: Pass,
    program: &'a Instrumented,
    pixel: [u32; 2],
    needs_neighbours: bool,
}

impl Replay<'_> {
    fn cells(
        &self,
        runner: &mut PassRunner<'_>,
        request: impl Fn(TraceLimits) -> Choice,
        count: usize,
    ) -> Result<Vec<[f32; 4]>, DrawError> {
        if count == 0 {
            return Ok(Vec::new());
        }
        let (grid, side) = if self.needs_neighbours {
            (Grid::Block(self.pixel), 2)
        } else {
            (Grid::Pixel(self.pixel), 1)
        };
        let columns = count.min(CELLS_IN_ROW);
        let rows = count.div_ceil(CELLS_IN_ROW);
        let choice = request(TraceLimits {
            cells_in_row: columns,
            records: MOST_RECORDS,
            steps: MOST_STEPS,
        });
        let size = Size::new((columns * side) as u32, (rows * side) as u32);
        let pixels = runner.draw(&variant(&self.pass, &self.program.code, grid, choice), size)?;

        let [x, y] = self.pixel.map(|coordinate| coordinate as usize % side);
        let cell = |cell: usize| {
            pixels[(cell / columns * side + y) * columns * side + cell % columns * side + x]
        };
        Ok((0..count).map(cell).collect())
    }
}

/// Reads what the vertex stage gives to the block that holds `pixel`. `None` if it does not cover the pixel.
fn capture_inputs(
    runner: &mut PassRunner<'_>,
    pass: &Pass,
    program: &Instrumented,
    pixel: [u32; 2],
) -> Result<Option<Feed>, DrawError> {
    let tree = &*pass.fragment.tree;
    let mut tokens = Vec::new();
    for (statement, declaration) in tree.global_declarations() {
        if tree.has_qualifier(declaration, "in") {
            tokens.extend_from_slice(&tree.tokens()[statement.range.clone()]);
        }
    }
    let mut main =
        "uniform ivec4 firebox_choice; out vec4 colour; void main() { colour = vec4(1.0);"
            .to_owned();
    for (number, (input, shape)) in program.inputs.iter().enumerate() {
        let padding = ", 0.0".repeat(4 - shape.rows);
        main += &format!("if (firebox_choice.x == {number}) colour = vec4({input}{padding});");
    }
    tokens.extend(generated(&(main + "}")));
    let code = pass.fragment.with_tokens(tokens);

    // An odd size has blocks that hang over its edge, where the pixel's own inputs will do.
    let size = runner.size_of(pass);
    let [left, bottom] = pixel.map(|coordinate| coordinate & !1);
    let block = Rect::new(
        left,
        bottom,
        2.min(size.width - left),
        2.min(size.height - bottom),
    );
    let mut read = |input: Option<usize>| {
        let pixels = runner.draw_and_read(
            &variant(pass, &code, Grid::Whole, Choice::Input(input)),
            size,
            block,
        )?;
        let at = |x: u32, y: u32| {
            pixels[(y.min(block.size.height - 1) * block.size.width + x.min(block.size.width - 1))
                as usize]
        };
        Ok::<_, DrawError>([at(0, 0), at(1, 0), at(0, 1), at(1, 1)])
    };
    let own = (pixel[0] % 2 + pixel[1] % 2 * 2) as usize;
    if read(None)?[own][0] == 0.0 {
        return Ok(None);
    }
    let mut numbers = Vec::new();
    for number in 0..program.inputs.len() {
        numbers.extend(
            read(Some(number))?
                .as_flattened()
                .iter()
                .map(|&each| f64::from(each)),
        );
    }
    let shape = Shape::vector(Scalar::Float, 4).array(4 * program.inputs.len());
    Ok(Some(Feed::constant(INPUTS, shape, numbers)))
}
