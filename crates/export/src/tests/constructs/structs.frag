struct Hit {
    float far;
    vec2 at[2];
};

const float WEIGHTS[] = float[](1.0, 2.0, 4.0);

Hit nearer(Hit a, Hit b) {
    if (a.far < b.far) return a;
    return b;
}

void mainImage(out vec4 color, in vec2 coord) {
    float one = sign(coord.x);
    struct Count { int n; } count;
    Hit hits[2];
    hits[count.n++] = Hit(one, vec2[2](vec2(1), vec2(2)));
    float sum = 0.0;
    for (int i = 0; i < WEIGHTS.length(); i++) sum += WEIGHTS[i];
    vec3 v = vec3(0);
    v[count.n] = sum;
    bool ok = nearer(hits[0], hits[1]) == hits[1] && hits[0].at[1].x == 2.0 && v.y == 7.0;
    color = vec4(!ok, ok, 0, 1);
}
