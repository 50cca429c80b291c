// The turbulent fire, with bloom and sparks.
//
// The first channel is shaders/fire.frag itself, drawn as a pass, so its sliders are all here too.
// A blur is done across (across.frag) and then up (below), which costs two short loops, not one huge one.

#iChannel0 "../../shaders/fire.frag"
#iChannel1 "across.frag"
#iChannel1::WrapMode "Clamp"

#include "blur.glsl"

uniform float bloom;  // = 1.1 in 0..3 How much light spills round the flame
uniform float sparks; // = 0.45 in 0..1 How many sparks fly

vec3 scatter(vec2 cell) {
    return fract(sin(vec3(dot(cell, vec2(41.3, 17.9)), dot(cell, vec2(23.1, 59.7)), dot(cell, vec2(71.9, 13.3)))) * 9731.7);
}

// A rising, swaying grid, with one spark in some of its cells.
float sparkLayer(vec2 place, float cells, float speed) {
    vec2 grid = vec2(place.x + 0.03 * sin(place.y * 9.0 + iTime * speed * 4.0), 0.6 * (place.y - iTime * speed)) * cells;
    vec3 luck = scatter(floor(grid) + cells);
    float core = 1.0 - smoothstep(0.0, 0.09, distance(fract(grid), 0.2 + 0.6 * luck.xy));
    float twinkle = 0.6 + 0.4 * sin(iTime * 17.0 + luck.x * 40.0);
    return step(luck.z, sparks) * core * twinkle;
}

void mainImage(out vec4 color, in vec2 coord) {
    vec2 uv = coord / iResolution.xy;
    vec2 place = vec2((coord.x - 0.5 * iResolution.x) / iResolution.y, uv.y);

    // Sparks spread as they rise, and cool.
    float plume = (1.0 - smoothstep(0.0, 0.2 + 0.3 * place.y, abs(place.x))) * (1.0 - place.y);
    float spark = (sparkLayer(place, 13.0, 0.45) + sparkLayer(place, 22.0, 0.3)) * plume;

    vec3 light = texture(iChannel0, uv).rgb + vec3(5.0, 2.2, 0.5) * spark;
    vec3 spill = blur(iChannel1, uv, vec2(0.0, 1.0)) * bloom;
    // Screening adds light without ever clipping.
    color = vec4(1.0 - (1.0 - min(light, 1.0)) * exp(-spill), 1.0);
}
