float twice(inout float x) {
    x *= 2.0;
    return x;
}

void split(vec2 v, out float low, out vec2 both) {
    low += v.x;
    both = v;
}

void mainImage(out vec4 color, in vec2 coord) {
    float one = sign(coord.x);
    float a = one, b, c;
    c = b = a += 1.0;
    bool ok = c == 2.0 && (a++, a) == 3.0 && a-- == 3.0 && ++a == 3.0;
    c = one < 0.0 ? twice(a) : a;
    ok = ok && a == 3.0 && !(one < 0.0 && twice(a) > 0.0) && c == a;
    vec4 v = vec4(0);
    split(vec2(one, 2), v.w, v.yx);
    one > 0.0 ? b = 5.0 : c = 5.0;
    ok = ok && v == vec4(2, 1, 0, 1) && b == 5.0;
    color = vec4(!ok, ok, 0, 1);
}
