// Fixed point to fixed point, for one strip of pixels. The two layouts come with the dispatch,
// so one pipeline serves all formats until one is used enough to be worth a transfer.comp of its own.
//
// An invocation makes one word of the target: several small texels, or a part of a large one.
#version 450
#extension GL_GOOGLE_include_directive : require
#include "common.glsl"

layout(push_constant) uniform Strip {
    ivec4 source_fields;
    ivec4 target_fields;
    int source_address, source_bits, source_encoding, source_swap;
    int target_address, target_bits, target_encoding;
    int word_count;
} strip;

layout(set = 0, binding = 0) uniform utextureBuffer source_words;
layout(set = 1, binding = 2, std430) writeonly buffer Words { uint target_words[]; };

// No field lies across two words, as a pixel starts on a multiple of its element's size.
uint source_code(int pixel, int field) {
    int bit = pixel * strip.source_bits + offset_of(field);
    uint word = texelFetch(source_words, (strip.source_address >> 2) + (bit >> 5)).x;
    return (swapped(word, strip.source_swap) >> (bit & 31)) & ones(bits_of(field));
}

void main() {
    int index = int(gl_GlobalInvocationID.x);
    if (index >= strip.word_count) return;
    int first_pixel = (32 * index) >> findLSB(strip.target_bits);
    int field_count = 4 * max(32 >> findLSB(strip.target_bits), 1);
    uint word = 0u;
    for (int i = 0; i < field_count; i++) {
        int pixel = first_pixel + (i >> 2), channel = i & 3;
        int from = strip.source_fields[channel], to = strip.target_fields[channel];
        int bit = pixel * strip.target_bits + offset_of(to);
        uint code = recode(source_code(pixel, from), strip.source_encoding, bits_of(from),
                           strip.target_encoding, bits_of(to), uint(channel == 3));
        if (bit >> 5 == index) word |= code << (bit & 31);
    }
    target_words[(strip.target_address >> 2) + index] = word;
}
