//! egui: its input, its look, and its painter.

use std::time::Instant;

use egui::{Color32, CornerRadius, FontId, TextStyle, ViewportId, vec2};
use winit::event::WindowEvent;
use winit::window::Window;

use super::inspector::Inspector;
use super::{overlay, panel, transport};
use crate::base::diagnostic::{Diagnostic, Failure};
use crate::base::geometry::{Rect, Size};
use crate::gpu::Screen;
use crate::output::compare::Difference;
use crate::session::actions::Action;
use crate::session::layout::Room;
use crate::session::state::Session;

pub const ACCENT: Color32 = Color32::from_rgb(255, 160, 60);
pub const PAPER: Color32 = Color32::from_rgb(27, 27, 30);
pub const INK: Color32 = Color32::from_gray(215);
pub const FAINT: Color32 = Color32::from_gray(150);
pub const WARNING: Color32 = Color32::from_rgb(240, 200, 100);

/// In points.
const PANEL_WIDTH: f32 = 250.0;
const LABEL_HEIGHT: f32 = 20.0;
const GAP: f32 = 2.0;

/// The state of everything round the pictures.
pub struct Chrome {
    pub has_panel: bool,
    pub has_help: bool,
    pub is_on_top: bool,
    /// Asked for by buttons, and carried out once the frame is painted.
    pub actions: Vec<Action>,
    pub preset_name: String,
    /// The right end of the time slider, which must not move under a drag.
    pub timeline_end: f64,
    /// Reading two frames back is too slow to do for each, so the last figures are kept with their time.
    pub difference: Option<(Option<Difference>, Instant)>,
    pub inspector: Inspector,
}

impl Chrome {
    pub fn new(is_on_top: bool) -> Self {
        Self {
            has_panel: true,
            has_help: false,
            is_on_top,
            actions: Vec::new(),
            preset_name: String::new(),
            timeline_end: 0.0,
            difference: None,
            inspector: Inspector::default(),
        }
    }
}

/// What the panel makes of an event.
#[derive(Default)]
pub struct Claim {
    pub is_claimed: bool,
    pub needs_paint: bool,
}

pub struct Gui {
    context: egui::Context,
    state: egui_winit::State,
    painter: egui_glow::Painter,
    /// Laid out, and waiting to be painted.
    output: Option<egui::FullOutput>,
}

impl Gui {
    pub fn new(screen: &Screen) -> Result<Self, Failure> {
        let painter = egui_glow::Painter::new(screen.gpu.functions(), "", None, false);
        let painter = painter.map_err(|error| {
            Diagnostic::error(format!("cannot draw the panel: {error}"))
                .hint("`--no-ui` runs without it")
        })?;
        let context = egui::Context::default();
        context.set_theme(egui::Theme::Dark);
        context.global_style_mut(style);
        // egui times a click by its frames, which a busy machine can hold up.
        context.options_mut(|options| options.input_options.max_click_duration = f64::INFINITY);
        let scale = Some(screen.window.scale_factor() as f32);
        let state = egui_winit::State::new(
            context.clone(),
            ViewportId::ROOT,
            &screen.window,
            scale,
            None,
            Some(painter.max_texture_side()),
        );
        Ok(Self {
            context,
            state,
            painter,
            output: None,
        })
    }

    pub fn offer(&mut self, window: &Window, event: &WindowEvent) -> Claim {
        let is_typing = self.context.text_edit_focused();
        // Otherwise Tab would move the focus to a button, and Space would then press it.
        if matches!(event, WindowEvent::RedrawRequested)
            || (matches!(event, WindowEvent::KeyboardInput { .. }) && !is_typing)
        {
            return Claim::default();
        }
        let needs_paint = self.state.on_window_event(window, event).repaint;
        let is_claimed = match event {
            WindowEvent::KeyboardInput { .. } => true,
            _ => self.context.egui_is_using_pointer() || self.context.any_popup_open(),
        };
        Claim {
            is_claimed,
            needs_paint,
        }
    }

    /// Lays everything out, tells the session what room is left, and says when to do so again.
    pub fn run(
        &mut self,
        window: &Window,
        session: &mut Session,
        chrome: &mut Chrome,
        pointer: Option<[f64; 2]>,
    ) -> Option<Instant> {
        let mut output = self
            .context
            .run_ui(self.state.take_egui_input(window), |ui| {
                let frame = egui::Frame::new().fill(PAPER).inner_margin(8);
                if chrome.has_panel {
                    let width = PANEL_WIDTH.min(ui.available_width() / 2.0);
                    egui::Panel::right("panel")
                        .frame(frame)
                        .resizable(false)
                        .exact_size(width)
                        .show(ui, |ui| panel::show(ui, session, chrome, pointer));
                    egui::Panel::bottom("transport")
                        .frame(frame.inner_margin(5))
                        .resizable(false)
                        .show(ui, |ui| transport::show(ui, session, chrome));
                }
                let (free, scale) = (ui.available_rect_before_wrap(), ui.pixels_per_point());
                let pixels = |points: f32| (points * scale).round() as u32;
                let window_size = Size::new(window.inner_size().width, window.inner_size().height);
                let area = Rect::from(
                    Size::new(pixels(free.right()), pixels(free.bottom())).overlap(window_size),
                );
                let label_height = if chrome.has_panel || session.panes.len() > 1 {
                    pixels(LABEL_HEIGHT)
                } else {
                    0
                };
                session.room = Room {
                    area,
                    label_height,
                    gap: pixels(GAP),
                    row_grain: 1,
                };
                overlay::show(ui, session, chrome);
            });
        self.state
            .handle_platform_output(window, std::mem::take(&mut output.platform_output));
        let delay = output
            .viewport_output
            .get(&ViewportId::ROOT)
            .map(|viewport| viewport.repaint_delay);
        if let Some(mut unpainted) = self.output.take() {
            unpainted.textures_delta.append(output.textures_delta);
            output.textures_delta = unpainted.textures_delta;
        }
        self.output = Some(output);
        Instant::now().checked_add(delay?.max(session.frame_interval))
    }

    pub fn paint(&mut self, size: Size) {
        let Some(mut output) = self.output.take() else {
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
        self.output
            .iter_mut()
            .for_each(|unpainted| unpainted.textures_delta.clear());
        self.painter.destroy();
    }
}

fn style(style: &mut egui::Style) {
    style.animation_time = 0.0;
    style.interaction.selectable_labels = false;
    style.spacing.item_spacing = vec2(6.0, 4.0);
    style.spacing.button_padding = vec2(6.0, 1.0);
    style.spacing.slider_rail_height = 4.0;
    style.spacing.scroll = egui::style::ScrollStyle::solid();
    for (text_style, font) in [
        (TextStyle::Body, FontId::proportional(13.0)),
        (TextStyle::Small, FontId::proportional(11.5)),
        (TextStyle::Monospace, FontId::monospace(12.0)),
    ] {
        style.text_styles.insert(text_style, font);
    }
    let visuals = &mut style.visuals;
    visuals.slider_trailing_fill = true;
    visuals.selection.bg_fill = Color32::from_rgb(150, 84, 28);
    visuals.selection.stroke.color = Color32::WHITE;
    visuals.window_fill = PAPER;
    visuals.window_corner_radius = CornerRadius::same(4);
    visuals.text_cursor.blink = false;
    (
        visuals.widgets.noninteractive.fg_stroke.color,
        visuals.widgets.inactive.fg_stroke.color,
    ) = (INK, INK);
    visuals.widgets.inactive.weak_bg_fill = Color32::from_gray(50);
}

/// A rectangle in pixels, in egui's points.
pub fn points(rect: Rect, scale: f32) -> egui::Rect {
    egui::Rect::from_min_size(
        egui::pos2(rect.x as f32, rect.y as f32),
        vec2(rect.size.width as f32, rect.size.height as f32),
    ) / scale
}
