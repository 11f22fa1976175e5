// Every upload, copy and readback that has to convert:
//
//     memory or image -> codes -> [colour or index -> stages] -> codes -> image or memory
//
// An invocation takes a run of RUN neighbouring pixels, and a workgroup takes STEPS such steps
// along its rows. The z axis counts slices, or with TILES the regions merged into the dispatch.
#version 450
#extension GL_GOOGLE_include_directive : require
#include "common.glsl"

// A side is (x, y, z, row step) in an image, or (address, row pitch, image pitch, first bit).
layout(push_constant) uniform Region {
    ivec4 source;
    ivec4 target;
    ivec4 readable;  // x0, y0, x1, y1 of a source image; for memory, the margins before and after each row
    ivec2 size;
    int table;  // where the tiles or the staged palette start, in texels of set 3
    uint index_mask;  // of the staged palette
} region;

#include "color_models.glsl"
#include "operands.glsl"
#include "stages.glsl"
#include "source.glsl"
#include "target.glsl"
#ifdef RESAMPLES
#include "chroma.glsl"
#endif
#if defined(SOURCE_IMAGE) && defined(STAGES)
#include "convolution.glsl"
#endif
#ifdef TALLY
#include "tally.glsl"
#else
// Two entries a tile: (address, row pitch, width, height) and its target.
layout(set = 3, binding = 1) uniform utextureBuffer tiles;
#endif

#ifdef STAGED_PALETTE
#include "staged_palette.glsl"
#endif

// Pixels past the end of a row may be converted if they only reach padding.
#if defined(TARGET_BUFFER) && !defined(TALLY)
const bool PADDED_TARGET = true;
#else
const bool PADDED_TARGET = false;
#endif

uvec4 recode_pixel(uvec4 codes) {
#define RECODE(code, from, to, absent) \
    recode(code, SOURCE_ENCODING, bits_of(from), TARGET_ENCODING, bits_of(to), absent)
    return uvec4(RECODE(codes.r, SOURCE_R, TARGET_R, 0u), RECODE(codes.g, SOURCE_G, TARGET_G, 0u),
                 RECODE(codes.b, SOURCE_B, TARGET_B, 0u), RECODE(codes.a, SOURCE_A, TARGET_A, 1u));
}

// Indices wrap to the target's range and histogram counts stop at it; neither is normalised.
uint encode_integer(uint value, int field) {
    if (TARGET_ENCODING == ENCODING_FLOAT) return encode(float(value), ENCODING_FLOAT, bits_of(field));
    bool is_signed = TARGET_ENCODING != ENCODING_UNORM && TARGET_ENCODING != ENCODING_UINT;
    uint largest = ones(max(bits_of(field) - int(is_signed), 0));
    return ARITHMETIC == ARITHMETIC_INDEX ? value & largest : min(value, largest);
}

uvec4 encode_counts(uvec4 counts) {
    return uvec4(encode_integer(counts.r, TARGET_R), encode_integer(counts.g, TARGET_G),
                 encode_integer(counts.b, TARGET_B), encode_integer(counts.a, TARGET_A));
}

int read_index(uint code) {
    int bits = bits_of(SOURCE_R);
    int index = SOURCE_ENCODING == ENCODING_SINT ? sign_extend(code, bits) : int(code);
    if (SOURCE_ENCODING == ENCODING_FLOAT) {
        float f = decode(code, ENCODING_FLOAT, bits, 0.0);
        index = is_nan(f) ? 0 : int(clamp(f, -2147483648.0, 2147483520.0));
    }
    return transform_index(index);
}

vec4 read_color(int pixel, int column, int pixels_left, uvec4 codes) {
#if defined(SOURCE_IMAGE) && defined(STAGES)
    if (CONVOLUTION != 0) return convolve(pixel);
#endif
    if (SOURCE_MODEL == MODEL_INDEX) return index_color(read_index(codes.r));
    vec4 c = decode_source(codes);
#ifdef RESAMPLES
    c.rgb = resampled(c.rgb, pixel, -column - region.readable.x, pixels_left - 1 + region.readable.y);
#endif
    if (SOURCE_MODEL == MODEL_CMYK) {
        c.rgb = cmyk_to_rgb(c.rgb, decode(source_black(pixel), SOURCE_ENCODING, bits_of(SOURCE_K), 0.0));
    }
    if (SOURCE_MODEL == MODEL_YCBCR) c.rgb = ycbcr_to_rgb(c.rgb);
    return c;
}

uvec4 encode_color(vec4 c, out uint black) {
    black = 0u;
    if (TARGET_MODEL == MODEL_LUMINANCE) {
        precise float sum = c.r + c.g + c.b;
        c.r = sum;
    }
    if (TARGET_MODEL == MODEL_CMYK) {
        vec4 cmyk = rgb_to_cmyk(saturate(c).rgb);
        c.rgb = cmyk.rgb;
        black = encode(cmyk.a, TARGET_ENCODING, bits_of(TARGET_K));
    }
    if (TARGET_MODEL == MODEL_YCBCR) c.rgb = rgb_to_ycbcr(saturate(c).rgb);
    if (CLAMP != 0 && TARGET_ENCODING != ENCODING_UNORM) c = saturate(c);
    return uvec4(encode(c.r, TARGET_ENCODING, bits_of(TARGET_R)),
                 encode(c.g, TARGET_ENCODING, bits_of(TARGET_G)),
                 encode(c.b, TARGET_ENCODING, bits_of(TARGET_B)),
                 encode(c.a, TARGET_ENCODING, bits_of(TARGET_A)));
}

// The run starts at `column`, and `pixels_left` count from there.
uvec4 convert(int pixel, int column, int pixels_left, out uint black) {
    black = 0u;
    uvec4 codes = source_codes(pixel);
    bool defined = source_defined(pixel, pixels_left);
#if defined(STAGED_PALETTE)
    return palette_codes(codes.r);
#elif defined(FIXED_ONLY)
    return defined ? recode_pixel(codes) : uvec4(0u);
#else
    if (ARITHMETIC == ARITHMETIC_COUNT) return encode_counts(codes);
    if (ARITHMETIC == ARITHMETIC_INDEX) {
        return uvec4(encode_integer(uint(read_index(codes.r)), TARGET_R));
    }
    if (ARITHMETIC == ARITHMETIC_LOOKUP) {
        uvec4 texel = uvec4(integer_operand(index_slot(read_index(codes.r))));
        return uvec4(texel_field(texel, TARGET_R), texel_field(texel, TARGET_G),
                     texel_field(texel, TARGET_B), texel_field(texel, TARGET_A));
    }
    vec4 c = read_color(pixel, column, pixels_left, codes);
    c = defined ? c : vec4(0.0);
#ifdef STAGES
    c = after_convolution(before_convolution(c));
#endif
#ifdef TALLY
    tally(c);
#endif
    return encode_color(c, black);
#endif
}

void main() {
    ivec4 source = region.source;
    ivec4 target = region.target;
    ivec2 size = region.size;
    int stride = RUN * int(gl_WorkGroupSize.x);
    ivec3 at = ivec3(gl_GlobalInvocationID);
    at.x = int(gl_WorkGroupID.x) * stride * STEPS + int(gl_LocalInvocationID.x) * RUN;
#ifndef TALLY
    if (TILES != 0) {
        ivec4 tile = ivec4(texelFetch(tiles, region.table + 2 * at.z));
        target = ivec4(texelFetch(tiles, region.table + 2 * at.z + 1));
        source = ivec4(tile.xy, 0, 0);
        size = tile.zw;
        at.z = 0;
    }
#endif
#ifdef TALLY
    start_tally();
    if (at.y >= size.y) size.x = 0;  // the whole workgroup must reach the tally's barriers
#else
    if (at.y >= size.y) return;
#endif

#ifdef STAGES
    load_operands();
#endif
#if defined(SOURCE_IMAGE) && defined(STAGES)
    if (CONVOLUTION != 0) load_filter();
#endif
    for (int end = min(at.x + stride * STEPS, size.x); at.x < end; at.x += stride) {
        int pixels_left = size.x - at.x;
        load_run(source, at);
        start_run();
#if defined(SOURCE_IMAGE) && defined(STAGES)
        if (CONVOLUTION != 0) filter_run();
#endif
        [[unroll]] for (int pixel = 0; pixel < RUN; pixel++) {
            if (PADDED_TARGET || pixel < pixels_left) {
                uint black;
                uvec4 codes = convert(pixel, at.x, pixels_left, black);
                store_pixel(target, at, pixel, codes, black);
            }
        }
        store_run(target, at);
    }
#ifdef TALLY
    finish_tally();
#endif
}
