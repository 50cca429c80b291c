// The state of the air: wind in x and y, heat in z. Lengths are in picture heights, so the fire
// looks the same at any size, and each frame is one fixed step.

#iChannel0 "self"
#iChannel0::WrapMode "Clamp"

uniform float buoyancy; // = 2.4 in 0..6 How strongly hot air rises
uniform float cooling;  // = 1.5 in 0.3..5 How soon a flame dies
uniform float eddies;   // = 0.2 in 0..0.6 How much the air swirls by itself
uniform float stir;     // = 5 in 0..15 How hard the mouse swirls it

const float STEP = 1.0 / 60.0;

float lattice(vec3 corner) {
    uvec3 bits = uvec3(ivec3(corner)) * uvec3(747796405u, 2891336453u, 277803737u);
    uint mixed = (bits.x ^ bits.y ^ bits.z) * 2246822519u;
    return float((mixed ^ mixed >> 15) * 3266489917u >> 8) / 16777216.0;
}

float noise(vec3 at) {
    vec3 cell = floor(at), t = smoothstep(0.0, 1.0, fract(at));
    vec2 o = vec2(0.0, 1.0);
    vec4 near = vec4(lattice(cell), lattice(cell + o.yxx), lattice(cell + o.xyx), lattice(cell + o.yyx));
    vec4 far = vec4(lattice(cell + o.xxy), lattice(cell + o.yxy), lattice(cell + o.xyy), lattice(cell + o.yyy));
    vec4 face = mix(near, far, t.z);
    vec2 edge = mix(face.xy, face.zw, t.y);
    return mix(edge.x, edge.y, t.x);
}

// Wind along the contours of noise swirls without piling air up anywhere.
vec2 curl(vec3 at) {
    vec2 d = vec2(0.05, 0.0);
    return vec2(noise(at + d.yxy) - noise(at - d.yxy), noise(at - d.xyy) - noise(at + d.xyy)) / (2.0 * d.x);
}

vec3 airAt(vec2 place) {
    return texture(iChannel0, place * iResolution.y / iResolution.xy).xyz;
}

void mainImage(out vec4 state, in vec2 coord) {
    vec2 place = coord / iResolution.y;
    vec3 drift = vec3(place.x, place.y - 0.5 * iTime, 0.25 * iTime);
    vec2 wind = airAt(place).xy + vec2(0.0, 0.25) + eddies * (curl(drift * 7.0) + 0.6 * curl(drift * 19.0));

    // What is here now is what was upwind a moment ago.
    vec3 air = airAt(place - wind * STEP);
    air.y += buoyancy * air.z * STEP;
    air *= exp(-vec3(2.5, 2.5, cooling) * STEP);
    air.z = max(air.z - 0.25 * STEP, 0.0);

    float fromMiddle = abs(place.x - 0.5 * iResolution.x / iResolution.y);
    float embers = (1.0 - smoothstep(0.0, 0.07, place.y)) * (1.0 - smoothstep(0.15, 0.45, fromMiddle));
    air.z = max(air.z, embers * (0.5 + noise(vec3(place.x * 14.0, 0.0, iTime * 3.0))));

    if (iMouse.z > 0.0) {
        vec2 away = place - iMouse.xy / iResolution.y;
        float nearness = exp(-dot(away, away) * 90.0);
        air.xy += vec2(-away.y, away.x) * nearness * stir * 40.0 * STEP;
        air.z = max(air.z, pow(nearness, 8.0));
    }
    state = vec4(air, 1.0);
}
