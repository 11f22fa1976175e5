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

// Fixed point is averaged as whole numbers. A float holds only 24 bits of one, so a wider code goes
// in two halves. The weights of an odd axis are inexact, so the mean is held among its texels.
const bool WIDE = SOURCE_ENCODING != ENCODING_FLOAT && (SOURCE_R >> 8) > 16;

uint round_mean(float mean, float upper_mean, uint lowest, uint highest, int field) {
    if (lowest == highest) return lowest;
    if (SOURCE_ENCODING == ENCODING_FLOAT) return encode(mean, ENCODING_FLOAT, bits_of(field));
    float upper = min(floor(upper_mean), 65535.0);
    precise float lower = mean + (upper_mean - upper) * 65536.0;
    uint carry;
    uint code = uaddCarry(uint(upper) << 16, uint(lower) + uint(fract(lower) >= 0.5), carry);
    return carry != 0u ? highest : clamp(code, lowest, highest);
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
        precise vec4 mean = vec4(0.0), upper_mean = vec4(0.0);
        uvec4 lowest = uvec4(~0u), highest = uvec4(0u);
        for (int k = 0; k < 3 && along_z[k] > 0.0; k++) {
            for (int j = 0; j < 3 && along_y[j] > 0.0; j++) {
                for (int i = 0; i < 3 && along_x[i] > 0.0; i++) {
                    uvec4 codes = texel_codes(texelFetch(source_image, first + ivec3(i, j, k), 0));
                    float weight = along_x[i] * along_y[j] * along_z[k];
                    vec4 value = vec4(WIDE ? codes & 0xffffu : codes);
                    mean += (SOURCE_ENCODING == ENCODING_FLOAT ? decode_source(codes) : value) * weight;
                    if (WIDE) upper_mean += vec4(codes >> 16) * weight;
                    lowest = min(lowest, codes);
                    highest = max(highest, codes);
                }
            }
        }
        ivec4 fields = ivec4(TARGET_R, TARGET_G, TARGET_B, TARGET_A);
        [[unroll]] for (int c = 0; c < 4; c++)
            result[c] = round_mean(mean[c], upper_mean[c], lowest[c], highest[c], fields[c]);
    }
    store_pixel(ivec4(0, 0, 0, 1), at, 0, result, 0u);
}
