// A row of flames that dance to music, with the bass on the left. Give it a tune:
//
//     firebox examples/dancing.frag song.mp3
//
// With none, the live view has a silent beat, and the panel offers the microphone.
#iChannel0 "mic"

uniform float reach; // = 0.9 in 0..2 How high a loud band burns

// Shadertoy's layout: the lower row is the spectrum up to 11 kHz, and the upper one is the wave.
float loudness(float across) {
    // An octave takes the same width anywhere, as on a keyboard.
    return texture(iChannel0, vec2(exp2(7.0 * (across - 1.0)), 0.25)).r;
}

void mainImage(out vec4 color, in vec2 pixel) {
    vec2 place = pixel / iResolution.xy;
    float sway = 0.02 * place.y * sin(14.0 * place.y - 7.0 * iTime + 20.0 * place.x);
    float tongues = 0.75 + 0.25 * sin(75.0 * (place.x + sway));
    float height = (0.1 + reach * pow(loudness(place.x + sway), 2.0)) * tongues;
    float heat = max(1.0 - place.y / height, 0.0);
    color = vec4(smoothstep(vec3(0.0, 0.15, 0.6), vec3(0.3, 0.9, 1.4), vec3(heat)), 1.0);
}
