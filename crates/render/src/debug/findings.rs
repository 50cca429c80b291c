//! Draws a frame with its operations guarded, and finds the undefined ones that really happen.

use firebox_core::geometry::{Rect, Size};
use firebox_core::rewrite::instrument::{Choice, FAULTS_IN_CHANNEL, Instrumented, SiteKind};
use firebox_core::sketch::{Pass, Sketch};
use firebox_glsl::diagnostic::{Code, Diagnostic};

use super::explain::explain;
use super::locate::has_users_code;
use super::programs::{Grid, ProgramUse, Programs, variant};
use super::runner::PassRunner;
use crate::player::DrawError;

const FAULTS_IN_PAGE: usize = 4 * FAULTS_IN_CHANNEL;

/// A `Finding` is an undefined operation that happens in a frame.
pub struct Finding {
    pub warning: Diagnostic,
    /// This is the first pixel where it happens, counting rows from the bottom left.
    pub pixel: [u32; 2],
    /// This is the share of all pixels in which it happens, from 0 to 1.
    pub share: f64,
}

/// A `Tally` counts how often the fault at one site happens.
struct Tally {
    site: usize,
    first_pixel: usize,
    pixels: usize,
}

/// Gives the findings of every pass, in the order of the code.
pub fn find_undefined(
    runner: &mut PassRunner<'_>,
    programs: &mut Programs,
) -> Result<Vec<Finding>, DrawError> {
    let sketch = programs.sketch().clone();
    let mut findings: Vec<Finding> = Vec::new();
    for (index, pass) in sketch
        .passes
        .iter()
        .enumerate()
        .filter(|(_, pass)| has_users_code(pass))
    {
        let program = programs.get(index, ProgramUse::Check);
        let mut tallies = count(runner, pass, &program)?;
        tallies.sort_by_key(|tally| program.sites[tally.site].order());
        for tally in tallies {
            // A macro, or a file that passes share, gives many sites at one place.
            let place = sketch.sources.place(Some(program.sites[tally.site].span));
            if findings
                .iter()
                .all(|earlier| earlier.warning.place != place)
            {
                findings.extend(finding(runner, &sketch, pass, &program, &tally)?);
            }
        }
    }
    Ok(findings)
}

fn count(
    runner: &mut PassRunner<'_>,
    pass: &Pass,
    program: &Instrumented,
) -> Result<Vec<Tally>, DrawError> {
    let mut tallies: Vec<Tally> = (0..program.sites.len())
        .map(|site| Tally {
            site,
            first_pixel: 0,
            pixels: 0,
        })
        .collect();
    for (page, tallies) in tallies.chunks_mut(FAULTS_IN_PAGE).enumerate() {
        let flags = variant(pass, &program.code, Grid::Whole, Choice::Faults { page });
        for (pixel, channels) in runner
            .draw(&flags, runner.size_of(pass))?
            .into_iter()
            .enumerate()
        {
            for (channel, tallies) in channels
                .into_iter()
                .zip(tallies.chunks_mut(FAULTS_IN_CHANNEL))
            {
                let bits = channel as u32;
                let happened = tallies
                    .iter_mut()
                    .enumerate()
                    .take_while(|(bit, _)| bits >> bit != 0);
                for (_, tally) in happened.filter(|(bit, _)| bits >> bit & 1 == 1) {
                    if tally.pixels == 0 {
                        tally.first_pixel = pixel;
                    }
                    tally.pixels += 1;
                }
            }
        }
    }
    tallies.retain(|tally| tally.pixels > 0);
    Ok(tallies)
}

fn finding(
    runner: &mut PassRunner<'_>,
    sketch: &Sketch,
    pass: &Pass,
    program: &Instrumented,
    tally: &Tally,
) -> Result<Option<Finding>, DrawError> {
    let site = &program.sites[tally.site];
    let size = runner.size_of(pass);
    let SiteKind::Fault(operation) = &site.kind else {
        return Ok(None);
    };
    let width = size.width as usize;
    let pixel @ [x, y] =
        [tally.first_pixel % width, tally.first_pixel / width].map(|each| each as u32);
    // A block can stand in for the picture unless a vertex stage gives it its inputs.
    let (grid, target, part) = match pass.vertex {
        None => (
            Grid::Block(pixel),
            Size::new(2, 2),
            Rect::new(x % 2, y % 2, 1, 1),
        ),
        Some(_) => (Grid::Whole, size, Rect::new(x, y, 1, 1)),
    };
    let operands = runner.draw_and_read(
        &variant(
            pass,
            &program.code,
            grid,
            Choice::Operands { site: tally.site },
        ),
        target,
        part,
    )?;
    let explanation = explain(operation, &operands[0].map(f64::from));

    let share = tally.pixels as f64 / size.area() as f64;
    let extent = match tally.pixels {
        1 => format!("at the pixel {x},{y}"),
        _ if share == 1.0 => "in every pixel".to_owned(),
        count if share < 0.01 => format!("in {count} pixels, first at {x},{y}"),
        _ => format!(
            "in {:.0}% of pixels, first at {x},{y}",
            (100.0 * share).min(99.0)
        ),
    };
    let warning = Diagnostic::warning(
        Code::UndefinedOperation,
        format!(
            "`{}` {}: {extent}",
            explanation.operation, explanation.fault
        ),
    )
    .at(sketch.sources.place(Some(site.span)))
    .hint(explanation.hint);
    Ok(Some(Finding {
        warning,
        pixel,
        share,
    }))
}
