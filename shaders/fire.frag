// Turbulent fire: a flame is noise, shaped by a mask and coloured by temperature.
//
// Two kinds of noise share the work. Plain fBm gives the soft body. Turbulence, read through a
// coordinate that more noise has bent, gives the curling creases. Step through `stage` to see
// each ingredient alone.

precision highp float;

uniform vec2 iResolution;
uniform float iTime;

uniform float speed; // = 1.8 in 0..5 How fast the noise rises
uniform int octaves; // = 6 in 1..8 Layers of ever finer noise
uniform float warp;  // = 2 in 0..4 How far noise bends the turbulence; at 0 it is not computed
uniform float wind;  // = 0 in -1..1 Leans the flame and blows the noise sideways
uniform float gas;   // = 0 in 0..1 From the colours of wood to those of a gas burner
uniform float glow;  // = 0.25 in 0..1 The halo round the base
uniform int stage;   // = flame of hash|noise|fbm|warp|mask|flame Shows one step of the build

// preset gas: gas=1 speed=3.2 warp=1
// preset windy: wind=0.55 speed=2.6
// preset mobile: octaves=4 warp=0

const int HASH = 0, NOISE = 1, FBM = 2, WARP = 3, MASK = 4;

// WebGL 1 only loops to a constant, so loops run to this and leave early.
const int MOST_OCTAVES = 8;

// A turn of about 37 degrees between octaves hides the grid that each is built on.
const mat2 TURN = mat2(0.8, 0.6, -0.6, 0.8);

// A number from 0 to 1 that looks unrelated to its neighbours'.
float scramble(vec2 cell) {
    vec2 mixed = fract(cell * vec2(443.897, 441.423));
    mixed += dot(mixed, mixed + 19.19);
    return fract(mixed.x * mixed.y);
}

// Value noise: a random height at each grid corner, and hills between them. The quintic ease
// has no slope and no curvature at the corners, so the grid leaves no creases.
float hills(vec2 at) {
    vec2 cell = floor(at);
    vec2 t = fract(at);
    vec2 ease = t * t * t * (t * (t * 6.0 - 15.0) + 10.0);
    float below = mix(scramble(cell), scramble(cell + vec2(1.0, 0.0)), ease.x);
    float above = mix(scramble(cell + vec2(0.0, 1.0)), scramble(cell + vec2(1.0, 1.0)), ease.x);
    return mix(below, above, ease.y);
}

// Fractal Brownian motion: each octave is twice as fine and half as strong as the last.
// Folding each about its middle turns the hills into sharp valleys, which is turbulence.
float layered(vec2 at, bool folded) {
    float sum = 0.0;
    float weight = 0.5;
    float fineness = 1.0;
    for (int octave = 0; octave < MOST_OCTAVES; octave++) {
        if (octave >= octaves) break;
        float height = hills(at * fineness);
        sum += weight * (folded ? abs(height * 2.0 - 1.0) : height);
        weight *= 0.5;
        fineness *= 2.0;
        at = TURN * at;
    }
    return sum;
}

// Turbulence at a place that two more fields of noise have pushed aside.
float curls(vec2 at) {
    if (warp > 0.0) {
        float across = layered(at + vec2(1.7, 9.2) + 0.15 * iTime, false);
        float up = layered(at + vec2(8.3, 2.8) + 0.12 * iTime, false);
        at += vec2(across, up) * warp;
    }
    return layered(at, true);
}

// 1 in the middle of the base, falling to 0 at the sides and the tip.
float silhouette(vec2 place) {
    float halfWidth = mix(0.55, 0.12, pow(place.y, 0.8));
    return pow(1.0 - place.y, 1.3) * (1.0 - smoothstep(0.0, halfWidth, abs(place.x)));
}

// From black through four colours. The bands overlap so that no edge shows between them.
vec3 incandescence(float heat) {
    vec3 color = mix(vec3(0.7, 0.1, 0.0), vec3(0.02, 0.05, 0.55), gas) * smoothstep(0.0, 0.25, heat);
    color = mix(color, mix(vec3(1.0, 0.45, 0.0), vec3(0.05, 0.35, 1.0), gas), smoothstep(0.2, 0.45, heat));
    color = mix(color, mix(vec3(1.0, 0.85, 0.2), vec3(0.35, 0.75, 1.0), gas), smoothstep(0.4, 0.65, heat));
    return mix(color, mix(vec3(1.0, 1.0, 0.9), vec3(0.9, 1.0, 1.0), gas), smoothstep(0.7, 1.0, heat));
}

void main() {
    // y runs from 0 to 1 up the picture, and x from the middle in the same units.
    vec2 place = gl_FragCoord.xy / iResolution;
    place.x = (place.x - 0.5) * (iResolution.x / iResolution.y);

    // Wind comes in gusts, and bends the tip more than the base.
    vec2 leaning = place;
    leaning.x -= wind * place.y * place.y * (0.8 + 0.2 * sin(iTime * 1.7));

    // Reading the noise ever lower down makes it seem to rise.
    vec2 flow = vec2(leaning.x * 4.0 - wind * iTime * 2.0, leaning.y * 3.5 - iTime * speed);
    float body = layered(flow, false);
    float fuel = mix(body, curls(flow), 0.55);

    float shape = silhouette(leaning);
    float flicker = 0.95 + 0.05 * sin(iTime * 7.3 + place.x * 3.0) + 0.03 * sin(iTime * 13.1);
    float heat = smoothstep(0.05, 0.95, pow(shape * fuel * flicker, 1.1) * 1.8);

    float halo = exp(-3.0 * length(place - vec2(0.0, 0.1)));
    vec3 color = incandescence(heat) + mix(vec3(0.4, 0.1, 0.0), vec3(0.0, 0.12, 0.4), gas) * halo * glow;
    // Ease the brightest parts down rather than clipping them.
    color /= 1.0 + color * 0.15;

    if (stage == HASH) color = vec3(scramble(floor(flow * 4.0)));
    if (stage == NOISE) color = vec3(hills(flow));
    if (stage == FBM) color = vec3(body);
    if (stage == WARP) color = vec3(fuel);
    if (stage == MASK) color = vec3(shape);
    gl_FragColor = vec4(color, 1.0);
}
