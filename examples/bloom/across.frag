// The first half of the blur.

#iChannel0 "../../shaders/fire.frag"
#iChannel0::WrapMode "Clamp"

#include "blur.glsl"

void mainImage(out vec4 color, in vec2 coord) {
    color = vec4(blur(iChannel0, coord / iResolution.xy, vec2(iResolution.y / iResolution.x, 0.0)), 1.0);
}
