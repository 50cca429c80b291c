// Teardrop fire: a drop of light that noise eats into.
//
// The shape is a falloff from the middle of an egg. Rising fBm is subtracted from the distance,
// more of it higher up, so the base stays round while the top tears into tongues. The method comes
// from a Godot shader, which works in linear light: this one blends over black and then encodes
// as sRGB, as the engine does.

precision highp float;

uniform vec2 iResolution;
uniform float iTime;

uniform float detail;      // = 3 in 0.5..8 How many cells of noise span the picture
uniform float scrollSpeed; // = 1.2 in 0..4 How fast the noise rises
uniform float height;      // = 1 in 0.2..2 How tall the drop is
uniform float shape;       // = 1.5 in 0..4 How much it narrows towards the top
uniform float thickness;   // = 0.55 in 0.1..1.5 How wide it is
uniform float sharpness;   // = 1 in 0.1..4 How hard its edge is
uniform float intensity;   // = 1 in 0..3 How bright its middle is

uniform int octaves;      // = 6 in 1..8 Layers of noise
uniform float lacunarity; // = 3 in 1..4 How much finer each layer is
uniform float gain;       // = 0.5 in 0..1 How much weaker each layer is
uniform float amplitude;  // = 1 in 0..2 The strength of the first layer
uniform float frequency;  // = 1.5 in 0.2..4 The fineness of the first layer

uniform vec3 tint;    // = 1, 1, 1 color Multiplies the colour
uniform int channels; // = rgb of rgb|bgr|brg Swaps the channels for a fire of another colour
uniform int stage;    // = flame of noise|shape|alpha|flame Shows one step of the build

// preset blue: channels=bgr
// preset stylized: octaves=2 lacunarity=2 sharpness=3 intensity=1.6 amplitude=1.3

const int NOISE = 0, SHAPE = 1, ALPHA = 2;
const int BGR = 1, BRG = 2;

// WebGL 1 only loops to a constant, so the loop runs to this and leaves early.
const int MOST_OCTAVES = 8;

// A hash with no sine in it. The constant is 1 / pi.
float churn(vec2 corner) {
    vec2 spread = fract(corner * 0.3183099 + 0.1) * 17.0;
    return fract(spread.x * spread.y * (spread.x + spread.y));
}

// Value noise with no easing. Its creases suit a flame's ragged edge.
float facets(vec2 at) {
    vec2 cell = floor(at);
    vec2 t = fract(at);
    float below = mix(churn(cell), churn(cell + vec2(1.0, 0.0)), t.x);
    float above = mix(churn(cell + vec2(0.0, 1.0)), churn(cell + vec2(1.0, 1.0)), t.x);
    return mix(below, above, t.y);
}

float erosion(vec2 at) {
    float sum = 0.0;
    float strength = amplitude;
    float fineness = frequency;
    for (int octave = 0; octave < MOST_OCTAVES; octave++) {
        if (octave >= octaves) break;
        sum += facets(at * fineness) * strength;
        fineness *= lacunarity;
        strength *= gain;
    }
    return sum * 0.5;
}

// `intensity` inside the drop, plunging below zero outside it.
float drop(vec2 fromCore, float bite) {
    vec2 squeeze = vec2(1.0 / thickness + fromCore.y * shape, 1.0 / height);
    float outside = length(fromCore * squeeze) - bite * max(0.0, fromCore.y + 0.25);
    return intensity - 16.0 * sharpness * pow(max(0.0, outside), 1.2);
}

// Higher powers of a number below 1 are smaller, so red lights first, then green, then blue.
vec3 blackbody(float heat) {
    float cubed = heat * heat * heat;
    vec3 color = vec3(1.5 * heat, 1.5 * cubed, cubed * cubed);
    if (channels == BGR) color = color.bgr;
    if (channels == BRG) color = color.brg;
    return color * tint;
}

vec3 encodeSrgb(vec3 light) {
    light = clamp(light, 0.0, 1.0);
    return mix(light * 12.92, 1.055 * pow(light, vec3(1.0 / 2.4)) - 0.055, step(0.0031308, light));
}

void main() {
    vec2 place = gl_FragCoord.xy / iResolution;
    // Godot's UV runs down, from 0 at the top.
    float depth = 1.0 - place.y;
    vec2 fromCore = vec2(0.5 - place.x, 0.84 - depth);

    float bite = erosion(detail * fromCore - vec2(0.0, scrollSpeed * detail * iTime));
    float body = drop(fromCore, bite);
    float heat = clamp(bite * body * (1.5 - pow(depth, 14.0)), 0.0, 1.0);

    // Cover fades sooner than heat does. Over a scene, the dark rim between them reads as smoke.
    float cover = max(body * (1.0 - depth * depth * depth), 0.0);
    vec3 color = encodeSrgb(blackbody(heat) * cover * min(cover, 1.0));

    if (stage == NOISE) color = vec3(bite);
    if (stage == SHAPE) color = vec3(drop(fromCore, 0.5));
    if (stage == ALPHA) color = vec3(cover);
    gl_FragColor = vec4(color, 1.0);
}
