// Displaced fire: rising noise, seen through rippled glass.
//
// One field of fBm is treated as a bumpy surface, and its slope shifts where a second field is
// read, as hot air shifts what lies behind it. The method is that of "Fire Shader"
// (shadertoy.com/view/MdKfDh). Simplex noise is Ken Perlin's, in the two-dimensional form that
// Inigo Quilez gave it.

precision highp float;

uniform vec2 iResolution;
uniform float iTime;

uniform float timeScale;          // = 1 in 0..3 How fast everything moves
uniform vec2 fireMovement;        // = -0.01, -0.5 in -1..1 Where the fire's noise is read next; it seems to go the other way
uniform vec2 distortionMovement;  // = -0.01, -0.3 in -1..1 The same for the ripples
uniform float normalStrength;     // = 40 in 0..120 How steep the ripples are
uniform float distortionStrength; // = 0.1 in 0..1 How far they shift the fire
uniform float blue;               // = 0 in 0..1 From orange fire to blue
uniform int stage; // = flame of hash|simplex|perlin|fbm|normal|displacement|texture|intensity|flame Shows one step of the build

// preset blue: blue=1 fireMovement=-0.01,0.5 distortionStrength=0.8

const int HASH = 0, SIMPLEX = 1, PERLIN = 2, FBM = 3, NORMAL = 4, DISPLACEMENT = 5, TEXTURE = 6, INTENSITY = 7;

// These shear a grid of squares into one of equal-sided triangles, and back.
const float SKEW = 0.366025404;   // (sqrt(3) - 1) / 2
const float UNSKEW = 0.211324865; // (3 - sqrt(3)) / 6

// Doubles the fineness and turns by about 37 degrees, so that no two octaves line up.
const mat2 NEXT_OCTAVE = mat2(1.6, 1.2, -1.2, 1.6);

// A random slope for a grid corner, each part from -1 to 1.
vec2 slopeAt(vec2 corner) {
    vec2 phase = vec2(dot(corner, vec2(127.1, 311.7)), dot(corner, vec2(269.5, 183.3)));
    return -1.0 + 2.0 * fract(sin(phase) * 43758.5453123);
}

// What one corner adds at `offset` from it: its slope, fading to nothing before the next corner.
float ripple(vec2 corner, vec2 offset) {
    float fade = max(0.5 - dot(offset, offset), 0.0);
    return fade * fade * fade * fade * dot(offset, slopeAt(corner));
}

// Simplex noise, from -1 to 1. A triangle has three corners to add where a square has four.
float simplex(vec2 at) {
    vec2 cell = floor(at + (at.x + at.y) * SKEW);
    vec2 offset = at - cell + (cell.x + cell.y) * UNSKEW;
    // Which of the cell's two triangles this is decides the middle corner.
    vec2 middle = step(offset.yx, offset.xy);
    return 70.0 * (ripple(cell, offset)
        + ripple(cell + middle, offset - middle + UNSKEW)
        + ripple(cell + 1.0, offset - 1.0 + 2.0 * UNSKEW));
}

// Perlin's older noise on squares, for comparison only: its features follow the axes.
float perlin(vec2 at) {
    vec2 cell = floor(at);
    vec2 t = fract(at);
    vec2 ease = t * t * (3.0 - 2.0 * t);
    vec2 right = vec2(1.0, 0.0), up = vec2(0.0, 1.0);
    float below = mix(dot(slopeAt(cell), t), dot(slopeAt(cell + right), t - right), ease.x);
    float above = mix(dot(slopeAt(cell + up), t - up), dot(slopeAt(cell + 1.0), t - 1.0), ease.x);
    return mix(below, above, ease.y);
}

// Four octaves of fBm, from 0 to 1.
float billows(vec2 at) {
    float sum = 0.0;
    float weight = 0.5;
    for (int octave = 0; octave < 4; octave++) {
        sum += weight * simplex(at);
        at = NEXT_OCTAVE * at;
        weight *= 0.5;
    }
    return 0.5 + 0.5 * sum;
}

// Which way the surface tilts: how far it drops over one pixel, across and up.
vec2 tilt(vec2 at) {
    vec2 pixel = 1.0 / iResolution;
    vec2 neighbours = vec2(billows(at + vec2(pixel.x, 0.0)), billows(at + vec2(0.0, pixel.y)));
    return (billows(at) - neighbours) * normalStrength;
}

void main() {
    vec2 place = gl_FragCoord.xy / iResolution;
    float time = iTime * timeScale;

    vec2 normal = tilt(place * vec2(1.0, 0.3) + distortionMovement * time);
    vec2 shift = clamp(normal * distortionStrength, -1.0, 1.0);
    vec2 seen = place + shift;

    // Squashing y stretches the billows into tongues.
    float fuel = billows(8.0 * (seen * vec2(1.0, 0.5) + fireMovement * time));
    float brightness = fuel * (1.0 - seen.y) * (1.0 - seen.y) * 5.0;

    // The channel with the lowest power of the noise is the one that shows most.
    float cubed = fuel * fuel * fuel;
    vec3 color = brightness * mix(vec3(2.0 * fuel, 2.0 * cubed, cubed * fuel), vec3(2.0 * cubed, 2.0 * cubed, fuel), blue);

    if (stage == HASH) color = vec3(0.5 + 0.5 * slopeAt(gl_FragCoord.xy).x);
    if (stage == SIMPLEX) color = vec3(0.5 + 0.5 * simplex(place * 10.0));
    if (stage == PERLIN) color = vec3(0.5 + 0.5 * perlin(place * 16.0));
    if (stage == FBM) color = vec3(billows(place * 10.0));
    if (stage == NORMAL) color = vec3(normal + 0.5, 1.0);
    // Shifts are small, so this shows them ten times over.
    if (stage == DISPLACEMENT) color = vec3(0.5 + 5.0 * shift, 0.0);
    if (stage == TEXTURE) color = vec3(fuel);
    if (stage == INTENSITY) color = vec3(brightness);
    gl_FragColor = vec4(color, 1.0);
}
