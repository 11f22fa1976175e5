// Filters one image at a list of coordinates and blends the result into running sums
// (GL 2.1 §3.8.8). Vulkan's samplers have no GL_CLAMP, border texels or palettes.
#version 450
#extension GL_GOOGLE_include_directive : require
#include "common.glsl"
#include "operands.glsl"

layout(push_constant) uniform Pass {
    ivec3 size;  // without borders
    int first_point;
    ivec3 border;
    int count;
    ivec3 wrap;
    int cube_face;
    vec3 scale;
    int linear;
    vec4 border_color;
    int blend;
    int channels;
} pass;

layout(set = 0, binding = 1) uniform utexture2DArray source_image;
layout(set = 1, binding = 2, std430) buffer Sums { vec4 sums[]; };
layout(set = 3, binding = 1) uniform utextureBuffer points;  // s, t, r, weight

// GL 2.1 table 3.21. Returns the face, and leaves that face's coordinates in `point`.
int project_on_cube(inout vec3 point) {
    vec3 size = abs(point);
    int axis = size.x >= size.y && size.x >= size.z ? 0 : size.y >= size.z ? 1 : 2;
    float side = point[axis] < 0.0 ? -1.0 : 1.0;
    vec2 on_face = axis == 0 ? vec2(-side * point.z, -point.y)
                 : axis == 1 ? vec2(point.x, side * point.z)
                 : vec2(side * point.x, -point.y);
    point = vec3(size[axis] > 0.0 ? 0.5 * on_face / size[axis] + 0.5 : vec2(0.5), 0.0);
    return 2 * axis + int(side < 0.0);
}

// The two texels to blend along one axis, and the share of the second.
float taps(int axis, float coordinate, out ivec2 texels) {
    int wrap = pass.wrap[axis], size = pass.size[axis];
    float n = float(size);
    if (wrap == WRAP_LAYER) {
        texels = ivec2(clamp(floor(coordinate + 0.5), 0.0, n - 1.0));
        return 0.0;
    }
    // Whole repeats go first, so that a large coordinate keeps its fraction.
    float u = coordinate * pass.scale[axis];
    if (wrap == WRAP_REPEAT) u = n * fract(coordinate * (pass.scale[axis] / n));
    if (wrap == WRAP_REPEAT && pass.scale[axis] == n) u = n * fract(coordinate);
    if (wrap == WRAP_MIRROR) u = n * (1.0 - abs(1.0 - 2.0 * fract(0.5 * coordinate)));
    float margin = wrap == WRAP_BORDER ? -0.5 : wrap == WRAP_EDGE || wrap == WRAP_MIRROR ? 0.5 : 0.0;
    u = u > margin ? min(u, n - margin) : margin;

    if (pass.linear == 0) {
        texels = ivec2(wrap == WRAP_BORDER ? int(floor(u)) : min(int(u), size - 1));
        return 0.0;
    }
    texels = int(floor(u - 0.5)) + ivec2(0, 1);
    if (wrap == WRAP_REPEAT) texels = (texels + size) % size;
    return fract(u - 0.5);
}

vec4 texel_color(ivec3 at) {
    at += pass.border;
    if (any(lessThan(at, ivec3(0))) || any(greaterThanEqual(at, pass.size + 2 * pass.border))) {
        return pass.border_color;
    }
    uvec4 codes = texel_codes(texelFetch(source_image, at, 0));
    return SOURCE_MODEL == MODEL_INDEX ? palette_color(codes.r) : decode_source(codes);
}

vec4 filtered(vec3 point) {
    ivec2 x, y, z;
    vec3 share = vec3(taps(0, point.x, x), taps(1, point.y, y), taps(2, point.z, z));
    vec4 color = vec4(0.0);
    for (int corner = 0; corner < 8; corner++) {
        bvec3 second = channel_mask(corner).xyz;
        vec3 weights = mix(1.0 - share, share, second);
        float weight = weights.x * weights.y * weights.z;
        ivec3 at = mix(ivec3(x[0], y[0], z[0]), ivec3(x[1], y[1], z[1]), second);
        if (weight > 0.0) color += weight * texel_color(at);
    }
    return color;
}

void main() {
    int i = int(gl_GlobalInvocationID.x);
    if (i >= pass.count) return;
    vec4 point = uintBitsToFloat(texelFetch(points, pass.first_point + i));
    vec3 coordinates = point.xyz;
    if (point.w == 0.0) return;
    if (pass.cube_face >= 0 && project_on_cube(coordinates) != pass.cube_face) return;

    vec4 c = filtered(coordinates), sum = sums[i];
    vec4 change = pass.blend == BLEND_ADD ? c
                : pass.blend == BLEND_DETAIL_ADD ? 2.0 * c - 1.0
                : pass.blend == BLEND_DETAIL_MODULATE ? sum * (2.0 * c - 1.0)
                : sum - c;
    vec4 blended = sum + point.w * change;
    if (pass.blend != BLEND_ADD) blended = saturate(blended);
    sums[i] = mix(sum, blended, channel_mask(pass.channels));
}
