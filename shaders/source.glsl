// Reading a run of pixels: load_run() once, then source_codes() for each pixel.

#ifdef SOURCE_IMAGE

layout(set = 0, binding = 1) uniform utexture2DArray source_image;

ivec3 run_start;

void load_run(ivec4 source, ivec3 at) { run_start = source.xyz + ivec3(at.x, at.y * source.w, at.z); }

// Pixels outside the readable part are undefined in GL, and zero here.
bool source_defined(int pixel, int pixels_left) {
    ivec2 at = run_start.xy + ivec2(pixel, 0);
    return all(greaterThanEqual(at, region.readable.xy)) && all(lessThan(at, region.readable.zw));
}

uvec4 source_codes(int pixel) {
    ivec2 at = clamp(run_start.xy + ivec2(pixel, 0), region.readable.xy, region.readable.zw - 1);
    return texel_codes(texelFetch(source_image, ivec3(at, run_start.z), 0));
}

uint source_black(int pixel) { return 0u; }

#else

layout(set = 0, binding = 0) uniform utextureBuffer source_words;
layout(set = 0, binding = 1) uniform utextureBuffer source_quads;

const int RUN_WORDS = (RUN * SOURCE_BITS + 31) / 32;
uint run_words[MAX_RUN_WORDS + 1];
int run_address;

// Buffers are padded, so the last run of the last row may reach past its last pixel.
void load_run(ivec4 source, ivec3 at) {
    int row = source.x + at.y * source.y + at.z * source.z;
    if (SOURCE_BITS == 1) {
        run_words[0] = 0u;
        [[unroll]] for (int pixel = 0; pixel < RUN; pixel++) {
            int bit = source.w + at.x + pixel;
            int address = row + (bit >> 3);
            int shift = 8 * (address & 3) + (LSB_FIRST != 0 ? bit & 7 : 7 - (bit & 7));
            run_words[0] |= ((texelFetch(source_words, address >> 2).x >> shift) & 1u) << pixel;
        }
        return;
    }
    int address = row + at.x * (SOURCE_BITS / 8);
    run_address = address;
    if (ALIGNMENT == 16) {
        [[unroll]] for (int i = 0; i < RUN_WORDS; i += 4) {
            uvec4 quad = texelFetch(source_quads, (address >> 4) + i / 4);
            run_words[i] = quad.x;
            run_words[i + 1] = quad.y;
            run_words[i + 2] = quad.z;
            run_words[i + 3] = quad.w;
        }
    } else {
        // A run of one byte cannot straddle two words.
        int straddle = int(ALIGNMENT == 1) & int(RUN * SOURCE_BITS > 8);
        run_words[RUN_WORDS] = 0u;
        [[unroll]] for (int i = 0; i < RUN_WORDS + straddle; i++) {
            run_words[i] = texelFetch(source_words, (address >> 2) + i).x;
        }
        if (ALIGNMENT == 1) {
            int shift = 8 * (address & 3);
            [[unroll]] for (int i = 0; i < RUN_WORDS; i++) {
                run_words[i] = (run_words[i] >> shift) | ((run_words[i + 1] << 1) << (31 - shift));
            }
        }
    }
}

// The last pixel of an odd 4:2:2 row has no Cr (SGIX_ycrcb).
bool source_defined(int pixel, int pixels_left) {
    return SOURCE_PAIRED == 0 || (pixel | 1) < pixels_left;
}

uint run_field(int pixel, int field) {
    int bit = pixel * SOURCE_BITS + offset_of(field);
    return (swapped(run_words[bit >> 5], SOURCE_SWAP) >> (bit & 31)) & ones(bits_of(field));
}

uvec4 source_codes(int pixel) {
    int chroma = pixel & ~SOURCE_PAIRED;
    return uvec4(run_field(SOURCE_LUMA == 0 ? pixel : chroma, SOURCE_R),
                 run_field(SOURCE_LUMA == 1 ? pixel : chroma, SOURCE_G),
                 run_field(chroma, SOURCE_B), run_field(pixel, SOURCE_A));
}

uint source_black(int pixel) { return run_field(pixel, SOURCE_K); }

#endif
