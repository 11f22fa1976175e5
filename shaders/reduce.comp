// One mipmap level from the level below, by a box filter. An axis of odd length takes three
// weighted texels, so none is dropped. Border texels are reduced along their own edge.
#version 450
#extension GL_GOOGLE_include_directive : require
#include "common.glsl"

// Sizes exclude borders.
layout(push_constant) uniform Sizes {
    ivec4 source;
    ivec4 target;
    ivec4 border;
    vec4 reciprocal;  // of the source size, as Vulkan's division is inexact
} sizes;

layout(set = 0, binding = 1) uniform utexture2DArray source_image;
#include "target.glsl"

// The first source texel under texel `i` of an axis, and the weights from there on.
int footprint(int axis, int i, out vec3 weights) {
    int from = sizes.source[axis], to = sizes.target[axis], border = sizes.border[axis];
    i -= border;
    weights = vec3(1.0, 0.0, 0.0);
    if (i < 0 || from == to) return i + border;
    if (i == to) return from + border;
    precise vec3 odd = vec3(to - i, to, i + 1) * sizes.reciprocal[axis];
    weights = (from & 1) != 0 ? odd : vec3(0.5, 0.5, 0.0);
    return 2 * i + border;
}

// Fixed point is averaged as whole numbers, which floats hold exactly.
uint round_mean(float mean, int field) {
    if (SOURCE_ENCODING == ENCODING_FLOAT) return encode(mean, ENCODING_FLOAT, bits_of(field));
    uint largest = ones(bits_of(field));
    return mean >= float(largest) ? largest : uint(mean) + uint(fract(mean) >= 0.5);
}

void main() {
    ivec3 at = ivec3(gl_GlobalInvocationID);
    if (any(greaterThanEqual(at, sizes.target.xyz + 2 * sizes.border.xyz))) return;

    vec3 along_x, along_y, along_z;
    ivec3 first = ivec3(footprint(0, at.x, along_x), footprint(1, at.y, along_y),
                        footprint(2, at.z, along_z));
    uvec4 result;
    if (SOURCE_MODEL == MODEL_INDEX) {
        // A mean of palette indices would name an unrelated colour.
        result = texel_codes(texelFetch(source_image, first, 0));
    } else {
        precise vec4 mean = vec4(0.0);
        for (int k = 0; k < 3 && along_z[k] > 0.0; k++) {
            for (int j = 0; j < 3 && along_y[j] > 0.0; j++) {
                for (int i = 0; i < 3 && along_x[i] > 0.0; i++) {
                    uvec4 codes = texel_codes(texelFetch(source_image, first + ivec3(i, j, k), 0));
                    vec4 value = SOURCE_ENCODING == ENCODING_FLOAT ? decode_source(codes) : vec4(codes);
                    mean += value * (along_x[i] * along_y[j] * along_z[k]);
                }
            }
        }
        result = uvec4(round_mean(mean.r, TARGET_R), round_mean(mean.g, TARGET_G),
                       round_mean(mean.b, TARGET_B), round_mean(mean.a, TARGET_A));
    }
    store_pixel(ivec4(0, 0, 0, 1), at, 0, result, 0u);
}
