void mainImage(out vec4 color, in vec2 coord) {
    float one = sign(coord.x);
    vec4 v = vec4(1, 2, 3, 4) * one;
    bool ok = vec3(1) == vec3(one) && vec2(v) == v.st && float(v) == 1.0;
    ok = ok && vec4(ivec2(v), true, 4u) == vec4(1, 2, 1, 4) && ivec3(v.wzy * 0.6) == ivec3(2, 1, 1);
    v.zx = v.xy;
    v.rg += 1.0;
    ok = ok && v == vec4(3, 3, 1, 4) && 010 == 8 && bool(one) && 1. + .5 == 15e-1;
    color = vec4(!ok, ok, 0, 1);
}
