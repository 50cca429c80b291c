float picture(float line);

float lerp(float time) { return picture(time); }
float picture(float line) { return line + 1.0; }
vec2 picture(vec2 half2) { return half2 * 2.0; }
const float PI = 3.0, UV = 4.0;

void mainImage(out vec4 color, in vec2 coord) {
    float one = sign(coord.x);
    float loop = lerp(one), global = PI, uv = UV;
    {
        float loop = loop + 1.0;
        global += loop;
    }
    float step = 1.0;
    bool ok = loop == 2.0 && global == 6.0 && picture(vec2(uv)) == vec2(8) && step == one;
    color = vec4(!ok, ok, 0, 1);
}
