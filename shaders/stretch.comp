// Scales an image along one axis. Each target texel is the mean of the source under a box.
// Lengths are whole numbers of a unit so small that the edges of all boxes and texels are exact.
#version 450
#extension GL_GOOGLE_include_directive : require
#include "common.glsl"

// See gltex_vk/_transfer/stretch.py.
layout(push_constant) uniform Stretch {
    ivec3 target_size;
    int axis;
    uint first_texel;
    uint period;
    uint offset;
    uint spacing;
    uint box;
    uint texel;
    float reciprocal;  // of the box, as Vulkan's division is inexact
};

layout(set = 0, binding = 1) uniform utexture2DArray source_image;
layout(set = 1, binding = 0, TARGET_FORMAT) writeonly uniform uimage2DArray target_image;

void main() {
    ivec3 at = ivec3(gl_GlobalInvocationID);
    if (any(greaterThanEqual(at, target_size))) return;

    bvec3 is_axis = equal(ivec3(0, 1, 2), ivec3(axis));
    uint low = offset + spacing * uint(axis == 0 ? at.x : axis == 1 ? at.y : at.z);
    uint high = low + box;
    precise vec4 mean = vec4(0.0);
    vec4 least = vec4(uintBitsToFloat(0x7f800000u)), most = -least;
    // A box covers no more texels than an image has along an axis, so lavapipe ends no loop early.
    for (uint i = low / texel; i * texel < high; i++) {
        uint covered = min(high, (i + 1u) * texel) - max(low, i * texel);
        ivec3 from = ivec3(mix(uvec3(at), uvec3((first_texel + i) % period), is_axis));
        vec4 value = decode_source(texel_codes(texelFetch(source_image, from, 0)));
        mean += value * (float(covered) * reciprocal);
        least = min(least, value);
        most = max(most, value);
    }
    // The weights may not add up to exactly 1, and yet a flat image must stay flat.
    mean = mix(min(max(mean, least), most), mean, isnan(mean));
    imageStore(target_image, at, floatBitsToUint(mean));
}
