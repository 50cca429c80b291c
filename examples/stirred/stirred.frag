// A fire that remembers: drag the mouse through it.
//
// The five fires are functions of time, so nothing can touch them. This one keeps its heat and its
// wind in a buffer (air.frag), and each frame carries both a little further. This file only colours it.

#iChannel0 "air.frag"

uniform float exposure; // = 1.5 in 0.5..4 How bright a given heat looks

void mainImage(out vec4 color, in vec2 coord) {
    float heat = texture(iChannel0, coord / iResolution.xy).z * exposure;
    // Red lights first, then green, then blue, and each eases towards 1.
    vec3 light = vec3(3.0, 1.3, 0.4) * pow(vec3(heat), vec3(1.4, 2.6, 4.5));
    color = vec4(1.0 - exp(-light), 1.0);
}
