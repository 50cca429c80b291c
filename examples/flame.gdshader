// A banded, cartoon flame for a sprite or a ColorRect. In Godot, give `fuel` a seamless NoiseTexture2D.
//
//     firebox examples/flame.gdshader --texture fuel=noise

shader_type canvas_item;
render_mode blend_mix;

group_uniforms shape;
/** Seamless noise, which is scrolled up through the flame. */
uniform sampler2D fuel : repeat_enable, filter_linear;
/** How wide the base is. */
uniform float width : hint_range(0.1, 0.5) = 0.3;
/** How deeply the noise cuts into the outline. */
uniform float raggedness : hint_range(0.0, 2.0) = 1.1;

group_uniforms motion;
uniform float speed : hint_range(0.0, 3.0, 0.05) = 0.7;
/** How far the tip leans to and fro, in pixels. */
uniform float sway : hint_range(0.0, 60.0) = 8.0;

group_uniforms look;
uniform int edges : hint_enum("Banded", "Soft") = 0;
uniform vec3 rim : source_color = vec3(0.85, 0.16, 0.05);
uniform vec3 body : source_color = vec3(1.0, 0.55, 0.1);
uniform vec3 core : source_color = vec3(1.0, 0.93, 0.55);
group_uniforms;

// preset ghost: rim=0.05,0.3,0.35 body=0.1,0.8,0.6 core=0.8,1,0.9 edges=Soft

// 0 at the bottom of the rectangle, and 1 at the top.
varying float height;

void vertex() {
	height = 1.0 - UV.y;
	VERTEX.x += sin(TIME * 2.3) * sway * height;
}

// 0 where the heat is below `level`, and 1 above it.
float band(float heat, float level) {
	float blur = edges == 0 ? fwidth(heat) : 0.15;
	return smoothstep(level - blur, level + blur, heat);
}

void fragment() {
	// Two copies at different speeds never line up, which hides the repeat.
	float noise = texture(fuel, vec2(UV.x, UV.y * 0.6 + TIME * speed)).r;
	noise = mix(noise, texture(fuel, vec2(UV.x * 1.7, UV.y + TIME * speed * 1.6)).r, 0.4);

	// An egg: round below its middle, and drawn out above.
	float above = height - 0.28;
	float heat = 1.0 - length(vec2((UV.x - 0.5) / (width * (1.0 - max(above, 0.0))), above / (above < 0.0 ? 0.26 : 0.7)));
	heat += (noise - 0.6) * raggedness * smoothstep(0.0, 0.6, height);

	COLOR = vec4(mix(mix(rim, body, band(heat, 0.3)), core, band(heat, 0.58)), band(heat, 0.08));
}
