const int SKIPPED = 1;

struct Pair { float low, high; };
const Pair START = Pair(1.0, 2.0);

struct Trail { vec2 at[3]; };
float heights[3] = float[3](0.0, 0.0, 0.0);

float[2] both(float x) {
    return float[2](x, x + 1.0);
}

float first(float limit) {
    for (float x = 0.0; x < 9.0; x++) {
        if (x > limit) return x;
    }
}

void bump(inout float x) {
    x += 1.0;
}

void mainImage(out vec4 color, in vec2 coord) {
    float one = sign(coord.x);
    int n = int(one);
    vec3 v = vec3(0);
    mat2 m = mat2(0);
    for (int i = 0; i < 3; v[i++] += one) {
        switch (i) {
            case SKIPPED: continue;
            default: bump(v[i]);
        }
        m[i / 2][n] = 3.0;
    }
    float i = v[n]++;
    m[n].x = 4.0;
    Pair pair = START;
    if (one > 0.0) pair = Pair(both(one)[1], first(one));
    bool ok = v == vec3(2) && i == 1.0 && m == mat2(0, 3, 4, 3) && pair == Pair(2.0, 2.0);
    Trail trail;
    for (int k = 0; k < 3 * n; k++) trail.at[k].y = heights[k] += float(k);
    ok = ok && trail.at[2] == vec2(0, 2) && heights[n] == 1.0;
    mat4 big = mat4(1, 2, 0, 0, 0, 1, 3, 0, 0, 0, 1, 4, 5, 0, 0, one);
    ok = ok && length(inverse(big) * big[2] - vec4(0, 0, 1, 0)) < 0.001;
    ok = ok && length(inverse(mat3(big)) * big[1].xyz - vec3(0, 1, 0)) < 0.001;
    ok = ok && outerProduct(v, vec2(1, 2))[1] == vec3(4) && tanh(200.0 * one) > 0.999;
    ok = ok && unpackHalf2x16(packHalf2x16(v.xy)) == v.xy && unpackSnorm2x16(packSnorm2x16(vec2(-one, 0))) == vec2(-1, 0);
    color = vec4(!ok, ok, 0, 1);
}
