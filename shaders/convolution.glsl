// Convolution over a float image that holds the whole source (GL 2.1 §3.6.5).
// The kernel is not flipped.

vec4 convolution_input(ivec2 at, ivec2 size) {
    ivec2 inside = clamp(at, ivec2(0), size - 1);
    if (BORDER_MODE == BORDER_MODE_CONSTANT && inside != at) return operand(SLOT_BORDER_COLOR);
    return uintBitsToFloat(texelFetch(source_image, ivec3(inside, 0), 0));
}

vec4 convolve(ivec2 at, ivec2 size) {
    ivec2 kernel = integer_operand(SLOT_FILTER_SIZE).xy;
    ivec2 corner = BORDER_MODE == BORDER_MODE_REDUCE ? at : at - kernel / 2;
    precise vec4 sum = vec4(0.0);
    for (int m = 0; m < kernel.y; m++) {
        for (int n = 0; n < kernel.x; n++) {
            precise vec4 weight = SEPARABLE != 0
                ? operand(SLOT_FILTER + n) * operand(SLOT_FILTER + kernel.x + m)
                : operand(SLOT_FILTER + n + m * kernel.x);
            sum += convolution_input(corner + ivec2(n, m), size) * weight;
        }
    }
    bool fits = all(greaterThanEqual(corner, ivec2(0))) && all(lessThanEqual(corner + kernel, size));
    int channels = BORDER_MODE == BORDER_MODE_IGNORE && !fits ? 0 : CONVOLUTION;
    vec4 c = mix(convolution_input(corner + kernel / 2, size), sum, channel_mask(channels));
    return scaled(c, operand(SLOT_CONVOLUTION_SCALE_BIAS), operand(SLOT_CONVOLUTION_SCALE_BIAS + 1));
}
