uniform float gain;   // = 0.5 in 0..2 step 0.25 Ends a */ comment
uniform int look;     // = warm of cold|warm
uniform vec3 tint;    // = 0.25, 0.5, 1 color
uniform bool isOn;    // = true
uniform bvec2 sides;  // = false, true
uniform ivec2 cell;   // = -3, 4
uniform uint seed;    // = 7 in 0..9
uniform mat2 turn;    // = 1, 2, 3, 4
uniform mat3 basis;   // = 1, 2, 3, 4, 5, 6, 7, 8, 9
uniform mat4 view;    // = 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16
uniform vec2 path[2]; // = 1, 2, 3, 4

void mainImage(out vec4 color, in vec2 coord) {
    bool ok = gain == 0.5 && look == 1 && tint == vec3(0.25, 0.5, 1) && isOn && sides == bvec2(0, 1);
    ok = ok && cell == ivec2(-3, 4) && seed == 7u && path[1] == vec2(3, 4);
    ok = ok && turn[0].y == 2.0 && basis[0].y == 2.0 && view[0].y == 2.0;
    color = vec4(!ok, ok, 0, 1);
}
