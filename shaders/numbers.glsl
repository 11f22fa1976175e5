// Conversions between fixed and floating point that give the same bits on every device.
// Vulkan lets division err by 2.5 ULP and leaves packHalf2x16's rounding open, so neither is used.
// Bit counts are specialisation constants: the driver folds every branch on them.

uint ones(int bits) { return bits >= 32 ? ~0u : (1u << bits) - 1u; }

// By their bits, as a driver may assume that floats are never NaN. NaN saturates to 0.
bool is_nan(float f) { return (floatBitsToUint(f) & 0x7fffffffu) > 0x7f800000u; }

float saturate(float f) {
    uint word = floatBitsToUint(f);
    return uintBitsToFloat(word > 0x7f800000u ? 0u : min(word, 0x3f800000u));
}

vec4 saturate(vec4 c) { return vec4(saturate(c.r), saturate(c.g), saturate(c.b), saturate(c.a)); }

bvec4 channel_mask(int bits) { return notEqual(ivec4(bits) & ivec4(1, 2, 4, 8), ivec4(0)); }

// code * ones(to) / ones(from), rounded to nearest or down. The divisor is odd: no ties.
uint rescale(uint code, int from, int to, bool nearest) {
    if (nearest && to % from != 0 && (2 * from + to <= 32 || (from == 16 && to == 8))) {
        // The factor's error is less than the distance from any quotient to a tie.
        uint factor = ((ones(to) << (32 - to)) + (ones(from) >> 1)) / ones(from);
        return (code * factor + (1u << (31 - to))) >> (32 - to);
    }
    // ones(to) = repeats * ones(from) + ones(rest)
    int rest = to % from;
    uint whole = code * ((ones(to) - ones(rest)) / ones(from));
    if (rest == 0) return whole;

    // q * 2^n + r = q * ones(n) + (q + r), and q + r holds the divisor at most once.
    uint rounding = nearest ? ones(from) >> 1 : 0u;
    if (from + rest < 32) {
        uint product = code * ones(rest) + rounding;
        return whole + ((product + (product >> from) + 1u) >> from);
    }
    uint carry;
    uint low = uaddCarry((code << rest) - code, rounding, carry);
    uint high = (code >> (32 - rest)) - uint((code << rest) < code) + carry;
    uint quotient = from == 32 ? high : (high << (32 - from)) | (low >> from);
    return whole + quotient + uint((low & ones(from)) >= ones(from) - quotient);
}

// 1 / ones(n), divided by the shader compiler. One bit of error here would show in the result.
const float RECIPROCALS[17] = float[](
    0.0, 1.0, 1.0 / 3.0, 1.0 / 7.0, 1.0 / 15.0, 1.0 / 31.0, 1.0 / 63.0, 1.0 / 127.0, 1.0 / 255.0,
    1.0 / 511.0, 1.0 / 1023.0, 1.0 / 2047.0, 1.0 / 4095.0, 1.0 / 8191.0, 1.0 / 16383.0,
    1.0 / 32767.0, 1.0 / 65535.0);

// The float nearest to code / ones(bits).
float unorm_to_float(uint code, int bits) {
    if (bits <= 16) {
        // code / (2^n - 1) = h + h / (2^n - 1) with h = code / 2^n, which is exact.
        precise float high = float(int(code)) * uintBitsToFloat(uint(127 - bits) << 23);
        precise float sum = high + high * RECIPROCALS[bits];
        return sum;
    }
    // In binary the quotient is the code, repeated for ever: rotate its first 1 to the top.
    if (code == 0u) return 0.0;
    int zeros = bits - 1 - findMSB(code);
    uint period = (code << zeros) << (32 - bits);
    uint digits = bits == 32 ? period : period | (period >> bits);
    return uintBitsToFloat((uint(125 - zeros) << 23) + (((digits >> 7) + 1u) >> 1));
}

// f * ones(bits) for f in [0, 1], rounded to nearest (ties up) or down, without error:
// f * 2^n is exact, so only its fraction has to be compared with f.
uint float_to_unorm(float f, int bits, bool nearest) {
    precise float scaled = f * uintBitsToFloat(uint(127 + bits) << 23);
    precise float whole = floor(scaled);
    precise float fraction = scaled - whole;
    precise float below = fraction - 0.5;
    precise float above = fraction + 0.5;
    uint code = bits < 31 ? uint(int(whole)) : uint(whole);
    code = nearest ? code + uint(below >= f) - uint(above < f) : code - uint(fraction < f);
    return bits == 32 && f == 1.0 ? ~0u : code;
}

float half_to_float(uint code) {
    uint magnitude = code & 0x7fffu;
    uint word = magnitude < 0x400u ? floatBitsToUint(float(int(magnitude)) * 5.9604644775390625e-8)
              : (magnitude << 13) + (magnitude < 0x7c00u ? 112u << 23 : 224u << 23);
    return uintBitsToFloat(word | ((code & 0x8000u) << 16));
}

// Rounds to nearest, ties to even.
uint float_to_half(float f) {
    uint word = floatBitsToUint(f);
    uint magnitude = word & 0x7fffffffu;
    uint normal = (magnitude - (112u << 23) + 0xfffu + ((magnitude >> 13) & 1u)) >> 13;
    uint code = magnitude > 0x7f800000u ? 0x7e00u
              : magnitude < (113u << 23) ? uint(roundEven(abs(f) * 16777216.0))
              : min(normal, 0x7c00u);
    return code | ((word >> 16) & 0x8000u);
}

uint float_to_sortable(float f) {
    uint word = floatBitsToUint(f);
    return word ^ (uint(int(word) >> 31) | 0x80000000u);
}

float sortable_to_float(uint code) {
    return uintBitsToFloat(code ^ (uint(int(~code) >> 31) | 0x80000000u));
}

// Reverses the bytes of a word in groups of 1, 2 or 4.
uint swapped(uint word, int group) {
    if (group == 1) return word;
    word = ((word & 0x00ff00ffu) << 8) | ((word >> 8) & 0x00ff00ffu);
    return group == 2 ? word : (word << 16) | (word >> 16);
}
