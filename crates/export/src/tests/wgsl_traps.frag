// Each line is valid GLSL that WGSL would refuse as it stands. The picture is green only if they all work.

const vec3 LIGHT = normalize(vec3(0, 3, 4));
const float HEIGHT = LIGHT.z, FAR = 3.4028235e38;
const uint WRAPPED = 0x80000001u * 2u;
vec2 place = vec2(1, 2);

void swap(inout float a, inout float b) {
    float kept = a;
    a = b;
    b = kept;
}

void turn(inout vec2 v) { swap(v.x, v.y); }
void turnTwice(inout vec2 v) { turn(v); turn(v); }
int next(inout int n) { return n++; }

float select(float target) {
    target *= 2.0;
    if (target > 0.0) return target; else return -target;
    target = 0.0;
}

float first(int n) {
    for (int i = 0; i < 9; i++) if (i == n) return 1.0;
}

bool near(vec4 a, vec4 b) { return distance(a, b) < 0.001; }

void mainImage(out vec4 color, in vec2 coord) {
    float one = sign(coord.x);
    int n = int(one);
    bool ok = abs(HEIGHT - 0.8) < 0.001 && WRAPPED == 2u && -uint(n) == uint(-1) && one < FAR && 1 << 31 < 0;
    ok = ok && (one > 0.0 ? 1.0 : sqrt(-1.0) + 1.0 / 0.0) == 1.0 && select(-one) == 2.0 && first(n) == 1.0;
    ok = ok && smoothstep(1.0, 1.0, one + one) == 1.0 && smoothstep(0.0, 2.0, 1.0) == 0.5;
    ok = ok && mix(1.0, 2.0, 0.5) == 1.5 && vec2(1, 2) * mat2(vec2(1), vec2(2)) == vec2(3, 6);
    ok = ok && all(bvec2(n < 2, n > 0)) && (ivec2(5, 6) >> n & 1) == ivec2(0, 1) && (n | 2 ^ 6) == 5;
    ok = ok && (n < 2 == n > 0 || n == 0 && one < 0.0) && !isnan(one) && !any(isinf(coord));

    vec4 v = vec4(1, 2, 3, 4);
    for (turn(v.xw); v.y < 4.0; turn(v.xz)) {
        v.yz++;
        if (v.y == 3.0) continue;
    }
    v.wzy.xy[n] = 9.0;
    turn(place);
    turnTwice(place);
    vec2 pairs[2];
    int at = 0;
    pairs[next(at)].yx += place;
    ok = ok && v == vec4(5, 4, 9, 1) && pairs[0] == vec2(1, 2) && at == 1;
    ok = ok && modf(2.5 * one, v.x) == 0.5 && v.x == 2.0 && reflect(one, 1.0) == -1.0;

    mat4 m = mat4(2, 0, 1, 0, 1, 3, 0, 0, 0, 1, 4, 2, 1, 0, 0, 5) * one;
    ok = ok && near(inverse(m) * (m * v), v) && near(vec4(inverse(mat3(m)) * (mat3(m) * v.xyz), v.w), v);
    m /= 2.0;
    m -= 0.5;
    ok = ok && matrixCompMult(m, m)[3].w == 4.0 && outerProduct(v.xy, v.xyz)[2] == vec2(18, 36);
    if (coord.x > -one) ok = ok && fwidth(one) == 0.0;
    color = vec4(!ok, ok, 0, 1);
}
