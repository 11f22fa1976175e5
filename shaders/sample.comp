// ctx.sample. Each level and face is an image of its own, so a pass does the lookups that fall on
// one image, and a last pass blends them. Vulkan's samplers have no GL_CLAMP, borders or palettes.
#version 450
#extension GL_GOOGLE_include_directive : require
#include "common.glsl"
#include "operands.glsl"
#include "sampler_types.glsl"

layout(push_constant) uniform Pass {
    Sampler unit;
    int pass_image;
    int pass_face;  // negative in the last pass
    int count;
    int first_point;
};

layout(set = 0, binding = 1) uniform utexture2DArray source_image;
// Each point's first colour, and then each point's second.
layout(set = 1, binding = 2, std430) buffer Colors { vec4 colors[]; };
// The description's rows, and then each point's coordinates and level of detail.
layout(set = 3, binding = 2, std430) readonly buffer Rows { vec4 rows[]; };

vec4 row(int number) { return rows[number]; }

vec4 stored_texel(int image, int face, ivec3 at) {
    uvec4 codes = texel_codes(texelFetch(source_image, at, 0));
    return SOURCE_MODEL == MODEL_INDEX ? palette_color(codes.r) : decode_source(codes);
}

#include "sampler.glsl"

void main() {
    int i = int(gl_GlobalInvocationID.x);
    if (i >= count) return;
    Lookups lookups = lookups_for(rows[first_point + 2 * i], rows[first_point + 2 * i + 1].x);
    if (pass_face < 0) colors[i] = blended(lookups, colors[i], colors[count + i]);
    if (pass_face != lookups.face) return;
    bool is_first = lookups.first.image == pass_image;
    if (!is_first && (lookups.weight == 0.0 || lookups.second.image != pass_image)) return;
    Lookup lookup = lookups.second;
    if (is_first) lookup = lookups.first;
    colors[is_first ? i : count + i] = filtered(lookups, lookup);
}
