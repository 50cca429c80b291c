int pick(int n) {
    int sum;
    switch (n) {
        default: sum += 100;
        case 1: sum += 1; break;
        case 2:
        case 3: sum += 2;
        case 4: return sum + 4;
    }
    return sum;
}

void mainImage(out vec4 color, in vec2 coord) {
    float one = sign(coord.x);
    float sum = 0.0;
    for (float i = 0.0, weight = one; i++ < 4.0; weight *= 2.0, sum += 0.5) {
        if (i == 2.0) continue;
        sum += weight;
    }
    int n;
    for (n = 0; n < 3; n++);
    while (n < 5) n++;
    do {
        if (n == 5) continue;
        sum++;
    } while (++n < 7);
    bool ok = sum == 16.0 && n == 7 && pick(n) == 101 && pick(n - 4) == 6 && pick(n - 6) == 1;
    if (one < 0.0) {
        discard;
    } else if (!ok) {
        color = vec4(1, 0, 0, 1);
        return;
    }
    color = vec4(!ok, ok, 0, 1);
}
