// Each check here is GLSL that Godot would refuse, or would get wrong.

const vec3 TILT = vec3(0.0, 3.0, 4.0);
const vec2 SLOPE = normalize(TILT.yz);
const float ROOTS[2] = float[2](sqrt(4.0), sqrt(9.0));
const float SAME[2] = ROOTS;
const int THIRD = 3;
const float PI = 3.14159265, E = 2.7;

struct Pair { float low, high; };

// This comment moves with its global.
float level = 1.0;

float raise(out float before) {
    before = level + 10.0;
    level += 1.0;
    return level;
}

void fill(out float part) { part = 7.0; }

float top(Pair pairs[2]) { return pairs[1].high; }

int count(int n) {
    int sum = 0;
    for (int i = 0; float(i) < 4.0; i++) {
        switch (i) {
            case 0: continue;
            case THIRD: sum += 10;
        }
        switch (i + n) {
            case 2: if (sum == 0) break; sum += 100;
            default: sum++;
        }
    }
    return sum;
}

void mainImage(out vec4 color, in vec2 coord) {
    float one = sign(coord.x);
    int n = int(one);
    vec2 v = vec2(1, 2) * one;
    bool ok = abs(SLOPE.x - 0.6) < 0.001 && abs(SAME[1] - 3.0) < 0.001 && count(n) == 12;
    ok = ok && raise(level) == 2.0 && level == 11.0;
    fill(v[n]);
    ok = ok && v.y == 7.0 && -(-one) == 1.0 && -(-v).x == 1.0 && (++v).x == 2.0 && v.y == 8.0;
    ok = ok && (ivec2(5, 6) & n) == ivec2(1, 0) && 7 % ivec2(4, n) == ivec2(3, 0) && 1u << n == 2u;
    ok = ok && max(2, 3) / 2 == n && reflect(one, one) == -1.0 && 3e-20 * one > 0.0;
    ok = ok && modf(1.5 * one, v.x) == 0.5 && unpackHalf2x16(packHalf2x16(v)) == v && !isnan(one);
    ok = ok && top(Pair[2](Pair(0.0, 1.0), Pair(2.0, one))) == 1.0 && PI - E > 0.44;
    color = vec4(!ok, ok, 0, 1);
}
