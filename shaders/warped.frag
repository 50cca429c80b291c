// Warped fire: three layers, each of which knows nothing of the others.
//
//   coordinate   where to look: a place that rises, and that noise pushes about
//   signal       what is there: fBm, cut to a flame's outline by a mask
//   colour       how it looks: a ramp from black to white heat
//
// The warp is what makes it fire. Without it, the same noise is only rising cloud.

precision highp float;

uniform vec2 iResolution;
uniform float iTime;

uniform float heat;  // = 0.55 in 0..1 How white the core burns
uniform float warp;  // = 0.6 in 0..2 How much the flame curls
uniform float taper; // = 1 in 0..1 From a wall of fire to one tongue
uniform int stage;   // = flame of coordinate|signal|flame Shows one layer of the build

// preset hotter: heat=1
// preset embers: heat=0.1
// preset turbulent: warp=1.5
// preset clouds: warp=0
// preset wall: taper=0

const int COORDINATE = 0, SIGNAL = 1;

// The far digits of a sine are as good as random to the eye.
float lottery(vec2 corner) {
    return fract(sin(dot(corner, vec2(127.1, 311.7))) * 43758.5453);
}

// Value noise: a random number at each grid corner, eased across the cell.
float blotches(vec2 at) {
    vec2 cell = floor(at);
    vec2 t = fract(at);
    vec2 ease = t * t * (3.0 - 2.0 * t);
    float below = mix(lottery(cell), lottery(cell + vec2(1.0, 0.0)), ease.x);
    float above = mix(lottery(cell + vec2(0.0, 1.0)), lottery(cell + vec2(1.0, 1.0)), ease.x);
    return mix(below, above, ease.y);
}

// Five octaves of fBm. A step of just over two keeps their grids from lining up.
float cloud(vec2 at) {
    float sum = 0.0;
    float weight = 0.5;
    for (int octave = 0; octave < 5; octave++) {
        sum += weight * blotches(at);
        at *= 2.03;
        weight *= 0.5;
    }
    return sum;
}

vec2 coordinateLayer(vec2 place) {
    vec2 rising = place * 2.2 + vec2(0.0, -iTime * 0.9);
    // Two distant parts of one cloud serve as two unrelated pushes.
    vec2 push = vec2(cloud(rising), cloud(rising + vec2(5.2, 1.3)));
    return rising + warp * (push - 0.5) * 2.0;
}

float signalLayer(vec2 place, vec2 coordinate) {
    float sides = 1.0 - smoothstep(0.0, 0.55, abs(place.x));
    float tip = mix(1.0, 1.0 - smoothstep(0.0, 1.1, place.y), taper);
    float outline = mix(1.0, sides * tip, taper);
    return clamp(cloud(coordinate) * outline * 1.6 - 0.12, 0.0, 1.0);
}

vec3 colourLayer(float signal) {
    float temperature = signal * (0.6 + 0.55 * heat);
    vec3 color = vec3(0.28, 0.02, 0.0) * smoothstep(0.02, 0.18, temperature);
    color = mix(color, vec3(0.82, 0.12, 0.0), smoothstep(0.15, 0.38, temperature));
    color = mix(color, vec3(1.0, 0.55, 0.05), smoothstep(0.34, 0.62, temperature));
    color = mix(color, vec3(1.0, 0.92, 0.35), smoothstep(0.58, 0.85, temperature));
    return mix(color, vec3(1.0, 0.99, 0.88), smoothstep(0.82, 1.02, temperature));
}

void main() {
    // y runs from 0 to 1 up the picture, and x from the middle in the same units.
    vec2 place = gl_FragCoord.xy / iResolution;
    place.x = (place.x - 0.5) * (iResolution.x / iResolution.y);

    vec2 coordinate = coordinateLayer(place);
    float signal = signalLayer(place, coordinate);
    vec3 color = colourLayer(signal);

    // Unwarped, these would be even squares.
    if (stage == COORDINATE) color = vec3(fract(coordinate * 2.0), 0.4);
    if (stage == SIGNAL) color = vec3(signal);
    gl_FragColor = vec4(color, 1.0);
}
