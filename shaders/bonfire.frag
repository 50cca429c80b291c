// Bonfire: the least that still looks like fire.
//
// There is no mask and no colour ramp. One orange is multiplied by fBm until its red, and then
// its green, run past 1 and clip: that is where the yellow comes from. The random numbers follow
// The Book of Shaders, by Patricio Gonzalez Vivo and Jen Lowe.

precision highp float;

uniform vec2 iResolution;
uniform float iTime;

uniform float seed;     // = 1 in 0.1..10 Picks another fire
uniform float flowRate; // = 1 in 0..4 How fast the flames climb
uniform int octaves;    // = 4 in 1..8 More octaves crackle more
uniform float gain;     // = 2.5 in 0..5 How far the colour is overdriven
uniform vec3 color;     // = 0.9765, 0.4784, 0 color The one colour of the fire
uniform float xOffset;  // = 0 in 0..20 step 1 Moves off column 0, where the hash is 0 and the left edge dark
uniform float bob;      // = 0 in 0..1 How much the top of the fire sways
uniform int stage;      // = flame of random|noise|fbm|flame Shows one step of the build

// preset crackly: octaves=7 gain=2.2 xOffset=3
// preset bobbing: bob=0.7 xOffset=3

const int RANDOM = 0, NOISE = 1, FBM = 2;

// WebGL 1 only loops to a constant, so the loop runs to this and leaves early.
const int MOST_OCTAVES = 8;

// Tall cells stretch the noise into tongues.
const vec2 CELLS = vec2(10.0, 2.0);

// A sum of x and y would repeat along diagonals. Their product does not, far from the origin.
float chance(vec2 corner) {
    return fract(sin((corner.x * (corner.y - 5000.0)) * seed) * 10000.0);
}

// Value noise: a random number at each grid corner, eased across the cell.
float haze(vec2 at) {
    vec2 cell = floor(at);
    vec2 ease = smoothstep(0.0, 1.0, fract(at));
    float below = mix(chance(cell), chance(cell + vec2(1.0, 0.0)), ease.x);
    float above = mix(chance(cell + vec2(0.0, 1.0)), chance(cell + vec2(1.0, 1.0)), ease.x);
    return mix(below, above, ease.y);
}

// Fractal Brownian motion, from 0 to nearly 2: like a string's overtones, each octave is twice
// as fine and half as loud.
float crackle(vec2 at) {
    float sum = 0.0;
    float loudness = 1.0;
    for (int octave = 0; octave < MOST_OCTAVES; octave++) {
        if (octave >= octaves) break;
        sum += loudness * haze(at);
        at *= 2.0;
        loudness *= 0.5;
    }
    return sum;
}

// How high the fire reaches at x, as a share of the picture. Three waves that never fall into step.
float reach(float x) {
    if (bob <= 0.0) return 1.0;
    float swell = sin(x * 5.0 + iTime * 1.9) + 0.6 * sin(x * 11.0 - iTime * 3.1) + 0.4 * sin(x * 23.0 + iTime * 4.7);
    return 1.0 - bob * (0.4 - 0.2 * swell);
}

void main() {
    vec2 place = gl_FragCoord.xy / iResolution;
    // Walking down the noise makes it seem to flow up.
    vec2 flow = place * CELLS + vec2(xOffset, -iTime * flowRate);

    float fuel = crackle(flow);
    float fade = max(1.0 - place.y / reach(place.x), 0.0);
    vec3 shown = fuel * gain * fade * color;

    if (stage == RANDOM) shown = vec3(chance(floor(flow)));
    if (stage == NOISE) shown = vec3(haze(flow));
    if (stage == FBM) shown = vec3(fuel * 0.5);
    gl_FragColor = vec4(shown, 1.0);
}
