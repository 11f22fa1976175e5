// What sampler.glsl passes around. A shader has these once, however many units it samples.

// One filtering of one image.
struct Lookup {
    int image;  // a level, counted from the finest, or DETAIL_IMAGE
    int taps;   // texels along each axis
};

// Every sample is one lookup, or a blend of two.
struct Lookups {
    vec4 point;   // on the face, for a cube map
    int face;
    float depth;  // what a depth texel is compared with
    Lookup first;
    Lookup second;
    int blend;
    float weight;  // if it is 0, the second lookup is not needed
};

// The texels that a filter takes along one axis.
struct Taps {
    ivec4 texels;
    vec4 weights;
};

vec4 bits_as_weights(int bits) { return vec4(ivec4(bits, bits >> 1, bits >> 2, bits >> 3) & 1); }

// GL 2.1 table 3.21.
int cube_face(vec3 direction) {
    vec3 size = abs(direction);
    if (size.x >= size.y && size.x >= size.z) return direction.x < 0.0 ? 1 : 0;
    if (size.y >= size.z) return direction.y < 0.0 ? 3 : 2;
    return direction.z < 0.0 ? 5 : 4;
}

vec4 on_cube_face(int face, vec3 d) {
    float side = (face & 1) == 1 ? -1.0 : 1.0;
    vec3 turned = face < 2   ? vec3(-side * d.z, -d.y, side * d.x)
                  : face < 4 ? vec3(d.x, side * d.z, side * d.y)
                             : vec3(side * d.x, -d.y, side * d.z);
    return vec4(turned.z > 0.0 ? 0.5 * turned.xy / turned.z + 0.5 : vec2(0.5), 0.0, 0.0);
}
