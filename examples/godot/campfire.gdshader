// A fire as it is usually made in Godot. This file has the motion; campfire.tres has the noise,
// the outline and the colours.
shader_type canvas_item;

/** Seamless noise, which scrolls upwards. */
uniform sampler2D turbulence : repeat_enable;
/** The flame's half width, from its base to its tip. */
uniform sampler2D outline;
/** The colour of each heat, from none to the most. */
uniform sampler2D palette : source_color;

uniform float rise : hint_range(0.0, 2.0) = 0.5; // Heights a second
uniform float sway : hint_range(0.0, 1.0) = 0.3; // How far the noise pushes the tip aside
uniform float erosion : hint_range(0.0, 2.0) = 1.0; // How much heat the noise takes away

void fragment() {
	float height = 1.0 - UV.y;
	float across = (UV.x - 0.5) * SCREEN_PIXEL_SIZE.y / SCREEN_PIXEL_SIZE.x;

	// Two layers at different speeds never line up twice.
	float coarse = texture(turbulence, vec2(across, height * 0.5 - TIME * rise * 0.6)).r;
	float fine = texture(turbulence, vec2(across * 2.1 + 0.3, height - TIME * rise * 1.7)).r;

	across += (coarse - 0.5) * sway * height;
	float half_width = texture(outline, vec2(height, 0.5)).r;
	// The small terms put the middle outside too, where the outline has no width.
	float body = (1.0 - (across * across + 0.0002) / (half_width * half_width + 0.0001)) * (1.25 - height);
	float heat = body - erosion * (0.15 + height) * 0.5 * (coarse + fine);
	COLOR = texture(palette, vec2(max(heat, 0.0), 0.5));
}
