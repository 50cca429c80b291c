//! The traced pixel: its colour, the step buttons, where its NaN came from, and a plot of a loop.

use egui::{Align2, Color32, FontId, Label, RichText, Sense, Ui, vec2};
use firebox_core::sketch::Hit;
use firebox_glsl::diagnostic::{Diagnostic, printable};
use firebox_render::debug::{self, Line, Move, SiteValues, Trace, describe, format};
use firebox_render::player::Clock;

use super::plot;
use super::values::TraceView;
use crate::session::{DebugCommand, OpenSource, Pane};
use crate::ui::window::theme::{BUTTON_GAP, SMALL_FONT_SIZE, WARNING, WEAK_TEXT, small_text};
use crate::ui::window::widgets::{one_line, opaque, paint_swatch};

/// These heights are in points.
const PLOT_HEIGHT: f32 = 54.0;
const LOWEST_WINDOW_FOR_PLOT: f32 = 480.0;

/// Shows what is known of the traced pixel, and adds what the user asks for to `commands`.
pub fn show(
    ui: &mut Ui,
    pane: &Pane,
    source: &OpenSource,
    clock: &Clock,
    commands: &mut Vec<DebugCommand>,
) {
    let debugger = &pane.debugger;
    let answers = debugger.answers();
    let failure = answers.and_then(|answers| answers.failure.as_ref()?.0.first());
    if let Some(error) = failure {
        ui.label(warning_text(error));
    }
    let (Some(trace), Some(answers)) = (debugger.trace(), answers) else {
        let is_tracing = debugger.pixel.is_some() && failure.is_none();
        let text = if is_tracing {
            "Tracing the pixel…"
        } else {
            "Click a pixel to see its values on every line."
        };
        return one_line(ui, small_text(text));
    };
    let step = debugger.step();
    let view = TraceView { trace, step };
    ui.horizontal(|ui| show_steps(ui, view, commands));
    ui.horizontal(|ui| show_outcome(ui, trace));
    if debugger.waits_for_pause() && !clock.is_paused() && pane.dependencies().is_animated() {
        ui.label(small_text(format!(
            "These values are of {:.2} s. Pause to bring them up to date.",
            answers.time
        )));
    }
    if let Some(steps) = trace.steps_before_cut() {
        ui.label(small_text(format!("The trace is cut after {steps} steps.")).color(WARNING));
    }
    if let Some((event, origin)) = debug::nan_origin(trace, &source.sketch.sources) {
        let label = ui.add(Label::new(warning_text(&origin)).sense(Sense::click()));
        if label.on_hover_text("Go to this step").clicked() {
            commands.push(DebugCommand::GoToEvent(event));
        }
    }
    if ui.content_rect().height() >= LOWEST_WINDOW_FOR_PLOT
        && let Some((site, turn)) = plotted_site(view, pane, source)
    {
        commands.extend(show_plot(ui, trace, site, turn).map(DebugCommand::GoToEvent));
    }
}

fn warning_text(diagnostic: &Diagnostic) -> RichText {
    let mut text = diagnostic.message.clone();
    if let Some(position) = diagnostic.position() {
        text = format!("Line {}: {text}", position.line);
    }
    if let Some(hint) = &diagnostic.hint {
        text = format!("{text}; {hint}");
    }
    small_text(printable(&text)).color(WARNING)
}

fn show_steps(ui: &mut Ui, view: TraceView<'_>, commands: &mut Vec<DebugCommand>) {
    let TraceView { trace, step } = view;
    ui.spacing_mut().item_spacing.x = BUTTON_GAP;
    for (name, tooltip, movement) in [
        ("Back", "The step before (,)", Move::Back),
        ("Next", "The next step, passing over calls (.)", Move::Over),
        ("Into", "Into a call (I)", Move::Into),
        ("Out", "Out of this call (O)", Move::Out),
    ] {
        if ui.button(name).on_hover_text(tooltip).clicked() {
            commands.push(DebugCommand::Step(movement));
        }
    }
    let has_value = |event: &usize| trace.has_value(*event);
    let count = (0..trace.events.len()).filter(has_value).count();
    let text = match step {
        Some(event) => {
            let number = (0..=event).filter(has_value).count();
            let function = &trace.site_of(event).function;
            format!("step {number} of {count}, in {function}")
        }
        None => format!("{count} steps"),
    };
    one_line(ui, small_text(printable(&text)));
}

fn show_outcome(ui: &mut Ui, trace: &Trace) {
    let (swatch, _) = ui.allocate_exact_size(vec2(14.0, 14.0), Sense::hover());
    let [red, green, blue, _] = trace.colour.unwrap_or_default();
    paint_swatch(ui.painter(), swatch, opaque([red, green, blue]));
    let [x, y] = trace.pixel;
    one_line(ui, format!("Pixel {x},{y} {}", describe::outcome(trace)));
}

/// Gives the site of the step, or else of the shown line, with the turn to mark.
fn plotted_site<'a>(
    view: TraceView<'a>,
    pane: &Pane,
    source: &OpenSource,
) -> Option<(&'a SiteValues, Option<usize>)> {
    let trace = view.trace;
    if let Some(event) = view.step {
        let line = Line::of(trace.site_of(event).span, &source.sketch.sources);
        let mut sites = trace.lines.get(&line)?.sites.iter();
        let site =
            sites.find(|site| site.site == trace.events[event].site && view.has_plot(site))?;
        return Some((site, view.latest_turn(site)));
    }
    let sites = &trace.lines.get(&pane.shown_line()?)?.sites;
    let site = sites.iter().find(|site| view.has_plot(site))?;
    match pane.shown.value()?.hit {
        Hit::Number(number) => Some((site, Some(number as usize - 1))),
        Hit::Last => Some((site, view.latest_turn(site))),
    }
}

/// Returns the event of the turn that the user has clicked, if any.
fn show_plot(ui: &mut Ui, trace: &Trace, site: &SiteValues, turn: Option<usize>) -> Option<usize> {
    let size = vec2(ui.available_width(), PLOT_HEIGHT);
    let (rect, response) = ui.allocate_exact_size(size, Sense::click_and_drag());
    let painter = ui.painter();
    painter.rect_filled(rect, 3, Color32::from_gray(16));
    let (axis, area) = rect.shrink(5.0).split_left_right_at_x(rect.left() + 56.0);
    let [low, high] = plot::range(trace, &site.events).map(format::number);
    for (text, align) in [(high, Align2::LEFT_TOP), (low, Align2::LEFT_BOTTOM)] {
        let font = FontId::proportional(SMALL_FONT_SIZE);
        painter.text(align.pos_in_rect(&axis), align, text, font, WEAK_TEXT);
    }
    plot::paint(painter, area, trace, &site.events, turn);

    let share = ((response.interact_pointer_pos()?.x - area.left()) / area.width()).clamp(0.0, 1.0);
    Some(site.events[(share * (site.events.len() - 1) as f32).round() as usize])
}
