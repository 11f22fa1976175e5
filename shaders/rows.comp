// Rows of bytes from aligned, padded rows to any place in another buffer, whose other bytes are kept.
//
//     target words   |. . . .|. . a a|a a a a|a . b b|b b b b|b . . .|
//
// An invocation takes one word of one row. A word at a row's end may hold bytes of another row,
// so it is changed by atomics that touch only this row's bits.
#version 450
#extension GL_GOOGLE_include_directive : require
#include "common.glsl"

// A side is (address, row pitch, image pitch).
layout(push_constant) uniform Rows {
    ivec4 source;
    ivec4 target;
    int row_bytes;
    int height;
} rows;

layout(set = 0, binding = 0) uniform utextureBuffer source_words;
layout(set = 1, binding = 2, std430) buffer Words { uint target_words[]; };

int row_start(ivec4 side, ivec3 at) { return side.x + at.y * side.y + at.z * side.z; }

void main() {
    ivec3 at = ivec3(gl_GlobalInvocationID);
    int start = row_start(rows.target, at), lead = start & 3;
    int bytes_left = lead + rows.row_bytes - 4 * at.x;
    if (at.y >= rows.height || bytes_left <= 0) return;

    int from = (row_start(rows.source, at) >> 2) + at.x, to = (start >> 2) + at.x;
    uint word = texelFetch(source_words, from).x << (8 * lead);
    uint mask = ones(8 * bytes_left);
    if (at.x == 0) {
        mask &= ~ones(8 * lead);
    } else if (lead != 0) {
        word |= texelFetch(source_words, from - 1).x >> (32 - 8 * lead);
    }
    if (mask == ~0u) {
        target_words[to] = word;
    } else {
        atomicAnd(target_words[to], ~mask);
        atomicOr(target_words[to], word & mask);
    }
}
