//! Runs egui: gives it events, lays out everything round the pictures, and paints the result.

use std::time::{Duration, Instant};

use egui::{Ui, ViewportId};
use firebox_core::geometry::Size;
use firebox_glsl::diagnostic::{Code, Diagnostic, Failure};
use firebox_render::gpu::Screen;
use winit::event::WindowEvent;
use winit::window::Window;

use super::panel::Panel;
use super::source::SourceView;
use super::transport::TransportBar;
use super::{overlay, quit_dialog, theme};
use crate::session::{PaneArea, Session};
use crate::ui::action::Action;

/// In points.
const PANEL_WIDTH: f32 = 250.0;
/// A narrower window has the panel or the source below the pictures.
const NARROWEST_FOR_SIDE_PANEL: f32 = 500.0;
/// In a narrower window, the source takes the panel's place.
const NARROWEST_FOR_PANEL_AND_SOURCE: f32 = 1500.0;
/// Of the width or the height that is left.
const SOURCE_SHARE: f32 = 0.6;
const LABEL_HEIGHT: f32 = 20.0;
const COLUMN_GAP: f32 = 2.0;

/// What the widgets remember between frames. Unlike `Gui`, it outlives a reset of the GPU.
#[derive(Default)]
pub struct GuiState {
    /// Hides the transport bar too.
    pub is_panel_hidden: bool,
    pub has_help: bool,
    /// While the window asks whether to quit, this is when it quits without an answer.
    pub quits_at: Option<Instant>,
    panel: Panel,
    source_view: SourceView,
    transport_bar: TransportBar,
}

#[derive(Default)]
pub struct EventResponse {
    /// The event was for a widget, and so not for the pictures.
    pub is_consumed: bool,
    pub needs_repaint: bool,
}

pub struct GuiOutput {
    /// What the panel and the transport bar leave for the panes.
    pub pane_area: PaneArea,
    /// What the user has asked for through the widgets.
    pub actions: Vec<Action>,
    pub repaint_at: Option<Instant>,
}

pub struct Gui {
    context: egui::Context,
    winit_state: egui_winit::State,
    painter: egui_glow::Painter,
    /// Laid out, and waiting to be painted.
    unpainted: Option<egui::FullOutput>,
}

impl Gui {
    pub fn new(screen: &Screen) -> Result<Self, Failure> {
        let painter = egui_glow::Painter::new(screen.gpu.gl(), "", None, false);
        let painter = painter.map_err(|error| {
            Diagnostic::error(Code::Graphics, format!("cannot draw the panel: {error}"))
                .hint("`--no-ui` runs without it")
        })?;
        let context = egui::Context::default();
        context.set_theme(egui::Theme::Dark);
        context.global_style_mut(theme::apply);
        // egui times a click by its frames, which a busy machine can hold up.
        context.options_mut(|options| options.input_options.max_click_duration = f64::INFINITY);
        let winit_state = egui_winit::State::new(
            context.clone(),
            ViewportId::ROOT,
            &screen.window,
            Some(screen.window.scale_factor() as f32),
            None,
            Some(painter.max_texture_side()),
        );
        Ok(Self {
            context,
            winit_state,
            painter,
            unpainted: None,
        })
    }

    pub fn handle_event(&mut self, window: &Window, event: &WindowEvent) -> EventResponse {
        let is_consumed = match event {
            WindowEvent::RedrawRequested => return EventResponse::default(),
            WindowEvent::KeyboardInput { .. } if self.context.text_edit_focused() => true,
            // If egui saw every key, Tab would move the focus to a button, and Space would then
            // press it.
            WindowEvent::KeyboardInput { .. } => return EventResponse::default(),
            _ => self.context.egui_is_using_pointer() || self.context.any_popup_open(),
        };
        EventResponse {
            is_consumed,
            needs_repaint: self.winit_state.on_window_event(window, event).repaint,
        }
    }

    /// Runs the widgets, and keeps their shapes for `paint`. `pointer` is in pixels from the
    /// window's top left.
    pub fn lay_out(
        &mut self,
        window: &Window,
        session: &Session,
        state: &mut GuiState,
        pointer: Option<[f64; 2]>,
    ) -> GuiOutput {
        let mut actions = Vec::new();
        let mut pane_area = session.pane_area();
        let input = self.winit_state.take_egui_input(window);
        let mut output = self.context.run_ui(input, |ui| {
            show_panels(ui, session, state, pointer, &mut actions);
            let has_labels = !state.is_panel_hidden || session.panes().len() > 1;
            pane_area = remaining_area(ui, window, has_labels);
            overlay::show(ui, session, pane_area, state.has_help, &mut actions);
            if let Some(quits_at) = state.quits_at {
                actions.extend(quit_dialog::show(ui, session, quits_at));
            }
        });
        let platform_output = std::mem::take(&mut output.platform_output);
        self.winit_state
            .handle_platform_output(window, platform_output);

        // The widgets were laid out before their own actions took effect, so they must be laid out
        // once more.
        let repaint_delay = if actions.is_empty() {
            let viewport = output.viewport_output.get(&ViewportId::ROOT);
            viewport.map_or(Duration::MAX, |viewport| viewport.repaint_delay)
        } else {
            Duration::ZERO
        };
        // If the last layout was never painted, its changes to egui's textures must not be lost.
        if let Some(mut skipped) = self.unpainted.take() {
            skipped.textures_delta.append(output.textures_delta);
            output.textures_delta = skipped.textures_delta;
        }
        self.unpainted = Some(output);
        GuiOutput {
            pane_area,
            actions,
            repaint_at: Instant::now().checked_add(repaint_delay.max(session.frame_interval())),
        }
    }

    pub fn paint(&mut self, size: Size) {
        let Some(mut output) = self.unpainted.take() else {
            return;
        };
        let primitives = self
            .context
            .tessellate(output.shapes, output.pixels_per_point);
        self.painter.paint_and_update_textures(
            [size.width, size.height],
            output.pixels_per_point,
            &primitives,
            &mut output.textures_delta,
        );
    }
}

impl Drop for Gui {
    fn drop(&mut self) {
        // egui treats dropping unapplied changes to its textures as a mistake.
        if let Some(output) = &mut self.unpainted {
            output.textures_delta.clear();
        }
        self.painter.destroy();
    }
}

fn show_panels(
    ui: &mut Ui,
    session: &Session,
    state: &mut GuiState,
    pointer: Option<[f64; 2]>,
    actions: &mut Vec<Action>,
) {
    let frame = egui::Frame::new().fill(theme::BACKGROUND);
    let (width, has_source) = (ui.available_width(), session.view().has_source);
    let is_narrow = width < NARROWEST_FOR_SIDE_PANEL;
    let has_panel =
        !state.is_panel_hidden && (!has_source || width >= NARROWEST_FOR_PANEL_AND_SOURCE);

    if has_panel && !is_narrow {
        let panel = egui::Panel::right("panel").exact_size(PANEL_WIDTH);
        panel
            .frame(frame.inner_margin(8))
            .resizable(false)
            .show(ui, |ui| state.panel.show(ui, session, pointer, actions));
    }
    if !state.is_panel_hidden {
        let bar = egui::Panel::bottom("transport").frame(frame.inner_margin(5));
        bar.resizable(false)
            .show(ui, |ui| state.transport_bar.show(ui, session, actions));
    }
    if has_panel && is_narrow {
        let panel =
            egui::Panel::bottom("low panel").exact_size((ui.available_height() / 2.0).round());
        panel
            .frame(frame.inner_margin(8))
            .resizable(false)
            .show(ui, |ui| state.panel.show(ui, session, pointer, actions));
    }
    if has_source {
        let size = (SOURCE_SHARE * ui.available_size()).round();
        let panel = if is_narrow {
            egui::Panel::bottom("low source").exact_size(size.y)
        } else {
            egui::Panel::right("source").exact_size(size.x)
        };
        panel
            .frame(frame)
            .resizable(false)
            .show(ui, |ui| state.source_view.show(ui, session, actions));
    }
}

/// The part of the window that no panel has taken.
fn remaining_area(ui: &Ui, window: &Window, has_labels: bool) -> PaneArea {
    let to_pixels = |points: f32| (points * ui.pixels_per_point()).round() as u32;
    let free = ui.available_rect_before_wrap();
    let free_size = Size::new(to_pixels(free.right()), to_pixels(free.bottom()));
    let window_size = window.inner_size();
    let window_size = Size::new(window_size.width, window_size.height);
    PaneArea {
        rect: free_size.overlap(window_size).into(),
        label_height: if has_labels {
            to_pixels(LABEL_HEIGHT)
        } else {
            0
        },
        column_gap: to_pixels(COLUMN_GAP),
        row_alignment: 1,
    }
}
