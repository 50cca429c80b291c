uniform float radius; // = 0.14 in 0.02..0.3 How far the bloom reaches, in picture heights

// A Gaussian blur along one direction.
vec3 blur(sampler2D picture, vec2 uv, vec2 direction) {
    const int TAPS = 8;
    vec4 sum = vec4(0.0);
    for (int tap = -TAPS; tap <= TAPS; tap++) {
        float along = float(tap) / float(TAPS);
        sum += vec4(texture(picture, uv + direction * along * radius).rgb, 1.0) * exp(-4.0 * along * along);
    }
    return sum.rgb / sum.a;
}
