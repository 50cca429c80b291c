// This comment is about the whole file.

#define GAIN 2.0 // A number keeps its name.
#define TWICE (GAIN * GAIN)
#define SQUARE(x) ((x) * (x))

uniform float heat; // = 0.5 in 0..1 How hot
float total, unchanged = 3.0;
float late = iResolution.x * 0.0 + 1.0;

/* This one writes a global. */
void add(float amount) {
    total += amount * unchanged;
}

void addBoth() {
    add(heat); // The first.

    // The second.
    add(late);
}

void mainImage(out vec4 color, in vec2 coord) {
    float one = sign(coord.x);
    addBoth();
    bool ok = total == 4.5 && SQUARE(one + one) == TWICE &&
              iTime >= 0.0 && iFrame >= 0 && iMouse.x == 0.0 && iDate.x == 2000.0;
    color = vec4(!ok, ok, 0, 1);
}
