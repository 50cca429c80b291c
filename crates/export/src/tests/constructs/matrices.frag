void mainImage(out vec4 color, in vec2 coord) {
    float one = sign(coord.x);
    mat2 m = mat2(1, 2, 3, 4) * one;
    vec2 v = vec2(1, 10);
    bool ok = m * v == vec2(31, 42) && v * m == vec2(21, 43) && m[1][0] == 3.0;
    v *= m;
    m *= mat2(vec4(0, 1, 1, 0) * one);
    ok = ok && v == vec2(21, 43) && m[0] == vec2(3, 4) && (-m)[1] == vec2(-1, -2) && (m + 1.0)[0].x == 4.0;
    mat3 grown = mat3(m);
    ok = ok && grown[2] == vec3(0, 0, 1) && mat2(grown) == m && mat2(2.0)[1] == vec2(0, 2);
    ok = ok && transpose(m)[0] == vec2(3, 1) && abs(determinant(m) - 2.0) < 0.001;
    ok = ok && distance(inverse(m) * (m * v), v) < 0.001 && (m / 2.0)[0].y == 2.0;
    color = vec4(!ok, ok, 0, 1);
}
