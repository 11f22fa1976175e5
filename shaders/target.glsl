// Writing a run of pixels: store_pixel() for each, then store_run() once.
// Texels are packed here and stored as unsigned integers, which round alike everywhere.

#if defined(TARGET_FORMAT)

layout(set = 1, binding = 0, TARGET_FORMAT) writeonly uniform uimage2DArray target_image;

void put_field(inout uvec4 texel, uint code, int field) {
    if (bits_of(field) != 0) texel[offset_of(field) >> 5] |= code << (offset_of(field) & 31);
}

void store_pixel(ivec4 target, ivec3 at, int pixel, uvec4 codes, uint black) {
    uvec4 texel = uvec4(0u);
    put_field(texel, codes.r, TARGET_R);
    put_field(texel, codes.g, TARGET_G);
    put_field(texel, codes.b, TARGET_B);
    put_field(texel, codes.a, TARGET_A);
    imageStore(target_image, target.xyz + ivec3(at.x + pixel, at.y * target.w, at.z), texel);
}

void start_run() {}
void store_run(ivec4 target, ivec3 at) {}

#elif defined(TARGET_BUFFER)

// A run fills whole words and rows are padded to whole runs, so no word has two writers.
layout(set = 1, binding = 2, std430) writeonly buffer Target { uint target_words[]; };

const int TARGET_WORDS = RUN * TARGET_BITS / 32;
uint packed_words[MAX_RUN_WORDS];

void start_run() {
    [[unroll]] for (int i = 0; i < TARGET_WORDS; i++) packed_words[i] = 0u;
}

void put_field(int pixel, uint code, int field) {
    int bit = pixel * TARGET_BITS + offset_of(field);
    if (bits_of(field) != 0) packed_words[bit >> 5] |= code << (bit & 31);
}

void store_pixel(ivec4 target, ivec3 at, int pixel, uvec4 codes, uint black) {
    // 4:2:2 keeps the chroma of the even pixel (SGIX_subsample).
    if ((pixel & TARGET_PAIRED) == 0) {
        put_field(pixel, codes.r, TARGET_R);
        put_field(pixel, codes.b, TARGET_B);
    }
    put_field(pixel, codes.g, TARGET_G);
    put_field(pixel, codes.a, TARGET_A);
    put_field(pixel, black, TARGET_K);
}

void store_run(ivec4 target, ivec3 at) {
    int first = (target.x + at.x * (TARGET_BITS / 8) + at.y * target.y + at.z * target.z) >> 2;
    [[unroll]] for (int i = 0; i < TARGET_WORDS; i++) {
        target_words[first + i] = swapped(packed_words[i], TARGET_SWAP);
    }
}

#else

void start_run() {}
void store_pixel(ivec4 target, ivec3 at, int pixel, uvec4 codes, uint black) {}
void store_run(ivec4 target, ivec3 at) {}

#endif
