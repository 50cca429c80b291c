// fire.frag with a sound to go with it. `mainSound` gives the left and the right level of one sample.

#include "../shaders/fire.frag"

uniform float crackle; // = 0.5 in 0..1 How often the wood snaps
uniform float roar;    // = 0.5 in 0..1 How loud the air rushes

// From -1 to 1, and unrelated for neighbouring numbers.
float hiss(int number) {
    uint bits = uint(number) * 0x9E3779B9u;
    bits = (bits ^ bits >> 16) * 0x85EBCA6Bu;
    bits = (bits ^ bits >> 13) * 0xC2B2AE35u;
    return float(bits >> 8) / 8388608.0 - 1.0;
}

// Noise with nothing in it much shorter than `period` samples.
float rumble(int samp, int period) {
    float along = smoothstep(0.0, 1.0, float(samp % period) / float(period));
    return mix(hiss(samp / period + period), hiss(samp / period + period + 1), along);
}

// Each run of `period` samples may start with a snap, of its own strength, pitch and side.
vec2 snaps(int samp, int period, float chance) {
    int run = (samp / period) * 4 + period;
    float age = float(samp % period) / float(period);
    float strength = step(abs(hiss(run)), chance) * pow(abs(hiss(run + 1)), 3.0);
    float ring = rumble(samp, 3 + int(abs(hiss(run + 2)) * 14.0));
    return strength * ring * exp(-18.0 * age) * (0.5 + vec2(0.4, -0.4) * hiss(run + 3));
}

vec2 mainSound(int samp, float time) {
    float gust = 0.7 + 0.3 * rumble(samp, 30011);
    float air = 0.16 * rumble(samp, 331) + 0.07 * rumble(samp, 97) + 0.006 * hiss(samp);
    return roar * gust * air + 0.3 * snaps(samp, 613, 0.3 * crackle) + 0.8 * snaps(samp, 3301, 0.4 * crackle);
}
