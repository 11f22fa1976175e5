// A field is one channel's bits in a pixel, and its code is those bits as an unsigned integer.
// Here codes are taken out of pixels, turned into numbers, and back. A `field` argument is a
// constant, with the bit offset in its low byte and the width above.

int offset_of(int field) { return field & 0xff; }
int bits_of(int field) { return field >> 8; }

int sign_extend(uint code, int bits) { return int(code << (32 - bits)) >> (32 - bits); }

// Bits in the magnitude of a fixed-point number.
int magnitude_bits(int encoding, int bits) { return encoding == ENCODING_SNORM ? bits - 1 : bits; }

// The numerator of a fixed-point number, without its sign.
uint magnitude(uint code, int encoding, int bits) {
    if (encoding == ENCODING_UNORM) return code;
    int value = sign_extend(code, bits);
    if (encoding == ENCODING_SNORM) return min(uint(abs(value)), ones(bits - 1));
    return 2u * uint(value < 0 ? ~value : value) + 1u;
}

bool is_negative(uint code, int encoding, int bits) {
    return encoding != ENCODING_UNORM && sign_extend(code, bits) < 0;
}

float decode(uint code, int encoding, int bits, float if_absent) {
    if (bits == 0) return if_absent;
    if (encoding == ENCODING_FLOAT) return bits == 16 ? half_to_float(code) : uintBitsToFloat(code);
    if (encoding == ENCODING_SORTABLE_FLOAT) return sortable_to_float(code);
    float f = unorm_to_float(magnitude(code, encoding, bits), magnitude_bits(encoding, bits));
    return is_negative(code, encoding, bits) ? -f : f;
}

uint encode(float f, int encoding, int bits) {
    if (bits == 0) return 0u;
    if (encoding == ENCODING_FLOAT) return bits == 16 ? float_to_half(f) : floatBitsToUint(f);
    if (encoding == ENCODING_UNORM) return float_to_unorm(saturate(f), bits, true);
    bool biased = encoding == ENCODING_SNORM_BIASED;
    // (f * ones - 1) / 2 rounded to nearest is f * ones / 2 rounded down.
    uint code = float_to_unorm(saturate(uintBitsToFloat(floatBitsToUint(f) & 0x7fffffffu)), magnitude_bits(encoding, bits), !biased);
    code = biased ? code >> 1 : code;
    return (f < 0.0 && !is_nan(f) ? (biased ? ~code : 0u - code) : code) & ones(bits);
}

// Fixed point to fixed point, clamped to [0, 1], with no float in between.
uint recode(uint code, int from_encoding, int from, int to_encoding, int to, uint if_absent) {
    if (to == 0) return 0u;
    uint numerator = from == 0 ? if_absent
                   : is_negative(code, from_encoding, from) ? 0u
                   : magnitude(code, from_encoding, from);
    int bits = from == 0 ? 1 : magnitude_bits(from_encoding, from);
    if (to_encoding == ENCODING_SNORM_BIASED) return rescale(numerator, bits, to, false) >> 1;
    return rescale(numerator, bits, magnitude_bits(to_encoding, to), true);
}

// The field of a texel that fills up to four words.
uint texel_field(uvec4 texel, int field) {
    return (texel[offset_of(field) >> 5] >> (offset_of(field) & 31)) & ones(bits_of(field));
}

uvec4 texel_codes(uvec4 texel) {
    return uvec4(texel_field(texel, SOURCE_R), texel_field(texel, SOURCE_G),
                 texel_field(texel, SOURCE_B), texel_field(texel, SOURCE_A));
}

vec4 decode_source(uvec4 codes) {
    return vec4(decode(codes.r, SOURCE_ENCODING, bits_of(SOURCE_R), 0.0),
                decode(codes.g, SOURCE_ENCODING, bits_of(SOURCE_G), 0.0),
                decode(codes.b, SOURCE_ENCODING, bits_of(SOURCE_B), 0.0),
                decode(codes.a, SOURCE_ENCODING, bits_of(SOURCE_A), 1.0));
}
