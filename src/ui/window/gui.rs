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
use crate::session::{Command, DebugCommand, PaneArea, Session};
use crate::ui::action::Action;

/// This width, like the others here, is in points.
const PANEL_WIDTH: f32 = 250.0;
/// A narrower window has the panel or the source below the pictures.
const NARROWEST_FOR_SIDE_PANEL: f32 = 500.0;
/// In a narrower window, the source takes the panel's place.
const NARROWEST_FOR_PANEL_AND_SOURCE: f32 = 1500.0;
/// The source takes this share of the width or the height that is left.
const SOURCE_SHARE: f32 = 0.6;
const LABEL_HEIGHT: f32 = 20.0;
const COLUMN_GAP: f32 = 2.0;

/// A `GuiState` is what the widgets remember between frames. Unlike `Gui`, it outlives a GPU reset.
#[derive(Default)]
pub struct GuiState {
    /// This hides the transport bar too.
    is_panel_hidden: bool,
    has_help: bool,
    /// While the window asks whether to quit, this is when it quits without an answer.
    pub quits_at: Option<Instant>,
    panel: Panel,
    source_view: SourceView,
    transport_bar: TransportBar,
}

impl GuiState {
    /// Runs every widget in a window of `size`, and gives the area that they leave for the panes.
    pub fn show(
        &mut self,
        ui: &mut Ui,
        session: &Session,
        size: Size,
        pointer: Option<[f64; 2]>,
        actions: &mut Vec<Action>,
    ) -> PaneArea {
        show_panels(ui, session, self, pointer, actions);
        let has_labels = !self.is_panel_hidden || session.panes().len() > 1;
        let pane_area = remaining_area(ui, size, has_labels);
        overlay::show(ui, session, pane_area, self.has_help, actions);
        if let Some(quits_at) = self.quits_at {
            actions.extend(quit_dialog::show(ui, session, quits_at));
        }
        pane_area
    }

    /// Carries out `action`, or gives it back if it needs the window, the editor or the process.
    pub fn perform(&mut self, action: Action, session: &mut Session) -> Option<Action> {
        match action {
            Action::Escape if self.quits_at.is_some() => self.quits_at = None,
            Action::Escape if self.has_help => self.has_help = false,
            Action::Escape if session.view().has_source => {
                session.handle_command(Command::Debug(DebugCommand::Leave))
            }
            Action::Escape => session.handle_command(Command::ShowGrid),
            Action::Session(command) => session.handle_command(command),
            Action::Debug(_) if !session.settings().has_ui => {}
            Action::Debug(command) => session.handle_command(Command::Debug(command)),
            Action::TogglePanel => self.is_panel_hidden = !self.is_panel_hidden,
            Action::ToggleHelp => self.has_help = !self.has_help,
            other => return Some(other),
        }
        None
    }
}

/// An `EventResponse` says what egui made of a window's event.
#[derive(Default)]
pub struct EventResponse {
    /// The event was for a widget, and so not for the pictures.
    pub is_consumed: bool,
    pub needs_repaint: bool,
}

/// A `GuiOutput` is what one run of the widgets tells the event loop.
pub struct GuiOutput {
    /// The panel and the transport bar leave this for the panes.
    pub pane_area: PaneArea,
    /// The user has asked for these through the widgets.
    pub actions: Vec<Action>,
    pub repaint_at: Option<Instant>,
}

/// A `Gui` joins egui to one window and its GL context.
pub struct Gui {
    context: egui::Context,
    winit_state: egui_winit::State,
    painter: egui_glow::Painter,
    /// This has been laid out, and waits to be painted.
    unpainted: Option<egui::FullOutput>,
}

impl Gui {
    /// Sets egui up for `screen`.
    pub fn new(screen: &Screen) -> Result<Self, Failure> {
        let painter = egui_glow::Painter::new(screen.gpu.gl(), "", None, false);
        let painter = painter.map_err(|error| {
            Diagnostic::error(Code::Graphics, format!("cannot draw the panel: {error}"))
                .hint("`--no-ui` runs without it")
        })?;
        let context = egui::Context::default();
        theme::apply(&context);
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

    /// Passes `event` on to egui, unless it is a key that no text field is waiting for.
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
        let size = window.inner_size();
        let size = Size::new(size.width, size.height);
        let input = self.winit_state.take_egui_input(window);
        let mut output = self.context.run_ui(input, |ui| {
            pane_area = state.show(ui, session, size, pointer, &mut actions);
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

    /// Paints the shapes of the last `lay_out` over the window.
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
    let fixed = |panel: egui::Panel, margin: i8| {
        let frame = egui::Frame::new().fill(theme::BACKGROUND);
        panel.frame(frame.inner_margin(margin)).resizable(false)
    };
    let width = ui.available_width();
    let has_source = session.view().has_source;
    let is_narrow = width < NARROWEST_FOR_SIDE_PANEL;
    let has_panel =
        !state.is_panel_hidden && (!has_source || width >= NARROWEST_FOR_PANEL_AND_SOURCE);

    if has_panel && !is_narrow {
        let panel = egui::Panel::right("panel").exact_size(PANEL_WIDTH);
        fixed(panel, 8).show(ui, |ui| state.panel.show(ui, session, pointer, actions));
    }
    if !state.is_panel_hidden {
        let bar = egui::Panel::bottom("transport");
        fixed(bar, 5).show(ui, |ui| state.transport_bar.show(ui, session, actions));
    }
    if has_panel && is_narrow {
        let panel =
            egui::Panel::bottom("low panel").exact_size((ui.available_height() / 2.0).round());
        fixed(panel, 8).show(ui, |ui| state.panel.show(ui, session, pointer, actions));
    }
    if has_source {
        let size = (SOURCE_SHARE * ui.available_size()).round();
        let panel = if is_narrow {
            egui::Panel::bottom("low source").exact_size(size.y)
        } else {
            egui::Panel::right("source").exact_size(size.x)
        };
        fixed(panel, 0).show(ui, |ui| state.source_view.show(ui, session, actions));
    }
}

/// Gives the part of the window that no panel has taken.
fn remaining_area(ui: &Ui, window_size: Size, has_labels: bool) -> PaneArea {
    let to_pixels = |points: f32| (points * ui.pixels_per_point()).round() as u32;
    let free = ui.available_rect_before_wrap();
    let free_size = Size::new(to_pixels(free.right()), to_pixels(free.bottom()));
    PaneArea {
        rect: free_size.overlap(window_size).into(),
        label_height: u32::from(has_labels) * to_pixels(LABEL_HEIGHT),
        column_gap: to_pixels(COLUMN_GAP),
        row_alignment: 1,
    }
}
