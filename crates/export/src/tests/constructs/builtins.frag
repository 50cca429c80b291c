void mainImage(out vec4 color, in vec2 coord) {
    float one = sign(coord.x);
    vec2 v = vec2(-1.5, 2.5) * one;
    bool ok = mod(-one, 3.0) == 2.0 && mod(v, 2.0) == vec2(0.5) && fract(v) == vec2(0.5);
    ok = ok && abs(atan(one, -one) - 2.3562) < 0.001 && abs(inversesqrt(4.0 * one) - 0.5) < 0.001;
    ok = ok && mix(v, vec2(0), 0.5) == v * 0.5 && mix(v, -v, bvec2(true, false)) == vec2(1.5, 2.5);
    ok = ok && clamp(v, 0.0, 1.0) == step(0.0, v) && max(v, 0.0) != min(v, 0.0) && sign(v).x / 2.0 == -0.5;
    ok = ok && smoothstep(2.0, 0.0, one) == 0.5 && any(lessThan(v, vec2(0))) && !all(not(equal(v, v)));
    ok = ok && abs(dFdx(coord.x) - 1.0) < 0.01 && abs(dFdy(coord.y) - 1.0) < 0.01;
    uint bits = floatBitsToUint(one);
    ok = ok && (bits >> 23 & 0xFFu) == 127u && uintBitsToFloat(bits) == one && 7 % int(4.0 * one) == 3;
    ok = ok && (one > 0.0 ^^ one < 0.0) && length(-one) == 1.0 && dot(one, 2.0) == 2.0;
    color = vec4(!ok, ok, 0, 1);
}
