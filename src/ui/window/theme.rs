//! The colours, fonts and spacing of the GUI. Sizes are in points.

use egui::{Color32, CornerRadius, FontId, RichText, TextStyle, vec2};

/// This lies behind the panel.
pub const BACKGROUND: Color32 = Color32::from_rgb(27, 27, 30);
/// This is the colour of ordinary text.
pub const TEXT: Color32 = Color32::from_gray(215);
/// This is the colour of captions and hints.
pub const WEAK_TEXT: Color32 = Color32::from_gray(150);
/// This marks what is chosen.
pub const ACCENT: Color32 = Color32::from_rgb(255, 160, 60);
/// This is the colour of a warning.
pub const WARNING: Color32 = Color32::from_rgb(240, 200, 100);

/// These stand for the x, y, z and w of a value.
pub const COMPONENT_COLOURS: [Color32; 4] = [
    Color32::from_rgb(255, 90, 90),
    Color32::from_rgb(90, 230, 110),
    Color32::from_rgb(100, 150, 255),
    Color32::from_gray(200),
];

/// This is the size of ordinary text, in points.
pub const BODY_FONT_SIZE: f32 = 13.0;
/// This is the size of captions, in points.
pub const SMALL_FONT_SIZE: f32 = 11.5;
/// This is the size of code, in points.
pub const MONOSPACE_FONT_SIZE: f32 = 12.0;
/// Each character of code is this many points wide.
pub const MONOSPACE_CHARACTER_WIDTH: f32 = 0.61 * MONOSPACE_FONT_SIZE;
/// This lies between the buttons of one row.
pub const BUTTON_GAP: f32 = 4.0;

/// Styles a heading or an explanation, which should not draw the eye.
pub fn small_text(text: impl Into<String>) -> RichText {
    RichText::new(text).small().color(WEAK_TEXT)
}

/// Gives `context` firebox's look and feel.
pub fn apply(context: &egui::Context) {
    context.set_theme(egui::Theme::Dark);
    context.global_style_mut(set_style);
    // egui times a click by its frames, which a busy machine can hold up.
    context.options_mut(|options| options.input_options.max_click_duration = f64::INFINITY);
}

fn set_style(style: &mut egui::Style) {
    style.animation_time = 0.0;
    style.interaction.selectable_labels = false;
    style.spacing.item_spacing = vec2(6.0, 4.0);
    style.spacing.button_padding = vec2(6.0, 1.0);
    style.spacing.slider_rail_height = 4.0;
    style.spacing.scroll = egui::style::ScrollStyle::solid();
    style.text_styles.extend([
        (TextStyle::Body, FontId::proportional(BODY_FONT_SIZE)),
        (TextStyle::Small, FontId::proportional(SMALL_FONT_SIZE)),
        (TextStyle::Monospace, FontId::monospace(MONOSPACE_FONT_SIZE)),
    ]);
    let visuals = &mut style.visuals;
    visuals.slider_trailing_fill = true;
    visuals.selection.bg_fill = Color32::from_rgb(150, 84, 28);
    visuals.selection.stroke.color = Color32::WHITE;
    visuals.window_fill = BACKGROUND;
    visuals.window_corner_radius = CornerRadius::same(4);
    visuals.text_cursor.blink = false;
    visuals.widgets.noninteractive.fg_stroke.color = TEXT;
    visuals.widgets.inactive.fg_stroke.color = TEXT;
    visuals.widgets.inactive.weak_bg_fill = Color32::from_gray(50);
}
