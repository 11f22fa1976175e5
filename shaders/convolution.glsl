// Convolution over an image whose readable part holds the source (GL 2.1 §3.6.5).
// The filter is not flipped. A separable one goes down the columns, and then along the row.
//
// A run's pixels share the column sums. With FILTER_WIDTH the size is a constant, and they share
// every fetch. Both ways add in the same order, so that they give the same bits.

const int FILTER_WEIGHTS = SEPARABLE != 0 ? FILTER_WIDTH + FILTER_HEIGHT : FILTER_WIDTH * FILTER_HEIGHT;
vec4 filter_weights[MAX_UNROLLED_SIDE * MAX_UNROLLED_SIDE];
vec4 filter_border, filter_scale, filter_bias;
vec4 run_sums[MAX_RUN];

void load_filter() {
    // Read as a storage buffer, not by texel fetches: a GPU then keeps one copy for a whole subgroup.
    [[unroll]] for (int i = 0; i < FILTER_WEIGHTS; i++) filter_weights[i] = operand_array[SLOT_FILTER + i];
    filter_border = operand(SLOT_BORDER_COLOR);
    filter_scale = operand(SLOT_CONVOLUTION_SCALE_BIAS);
    filter_bias = operand(SLOT_CONVOLUTION_SCALE_BIAS + 1);
}

vec4 convolution_input(ivec2 at) {
    ivec2 inside = clamp(at, ivec2(0), region.readable.zw - 1);
    vec4 texel = decode_source(texel_codes(texelFetch(source_image, ivec3(inside, 0), 0)));
    return BORDER_MODE == BORDER_MODE_CONSTANT && inside != at ? filter_border : texel;
}

ivec2 filter_size() {
    return FILTER_WIDTH != 0 ? ivec2(FILTER_WIDTH, FILTER_HEIGHT) : integer_operand(SLOT_FILTER_SIZE).xy;
}

ivec2 filter_corner(int pixel, ivec2 taps) {
    return run_start.xy + ivec2(pixel, 0) - (BORDER_MODE == BORDER_MODE_REDUCE ? ivec2(0) : taps / 2);
}

void add_product(int pixel, vec4 value, vec4 weight) {
    precise vec4 sum = run_sums[pixel] + value * weight;
    run_sums[pixel] = sum;
}

// Adds what lies in column `n` from the run's corner to each pixel that reaches it.
void add_to_run(int n, vec4 value, int first_weight) {
    [[unroll]] for (int pixel = 0; pixel < RUN; pixel++) {
        int tap = n - pixel;
        if (tap >= 0 && tap < FILTER_WIDTH) add_product(pixel, value, filter_weights[first_weight + tap]);
    }
}

void sum_known_size(ivec2 corner) {
    if (SEPARABLE != 0) {
        [[unroll]] for (int n = 0; n < RUN + FILTER_WIDTH - 1; n++) {
            precise vec4 column = vec4(0.0);
            [[unroll]] for (int m = 0; m < FILTER_HEIGHT; m++)
                column += convolution_input(corner + ivec2(n, m)) * filter_weights[FILTER_WIDTH + m];
            add_to_run(n, column, 0);
        }
        return;
    }
    [[unroll]] for (int m = 0; m < FILTER_HEIGHT; m++) {
        [[unroll]] for (int n = 0; n < RUN + FILTER_WIDTH - 1; n++)
            add_to_run(n, convolution_input(corner + ivec2(n, m)), m * FILTER_WIDTH);
    }
}

// The pixels are the inner loop: around one that stays a loop, a GPU keeps arrays in scratch memory.
void sum_any_size(ivec2 corner, ivec2 taps) {
    for (int n = 0; n < RUN + taps.x - 1 && SEPARABLE != 0; n++) {
        precise vec4 column = vec4(0.0);
        for (int m = 0; m < taps.y; m++)
            column += convolution_input(corner + ivec2(n, m)) * operand(SLOT_FILTER + taps.x + m);
        [[unroll]] for (int pixel = 0; pixel < RUN; pixel++) {
            int tap = n - pixel;
            if (tap >= 0 && tap < taps.x) add_product(pixel, column, operand(SLOT_FILTER + tap));
        }
    }
    for (int m = 0; m < taps.y && SEPARABLE == 0; m++) {
        for (int n = 0; n < taps.x; n++) {
            vec4 weight = operand(SLOT_FILTER + n + m * taps.x);
            [[unroll]] for (int pixel = 0; pixel < RUN; pixel++)
                add_product(pixel, convolution_input(corner + ivec2(n + pixel, m)), weight);
        }
    }
}

void filter_run() {
    ivec2 taps = filter_size(), corner = filter_corner(0, taps);
    [[unroll]] for (int pixel = 0; pixel < RUN; pixel++) run_sums[pixel] = vec4(0.0);
    if (FILTER_WIDTH != 0) {
        sum_known_size(corner);
    } else {
        sum_any_size(corner, taps);
    }
}

vec4 convolve(int pixel) {
    ivec2 taps = filter_size(), corner = filter_corner(pixel, taps);
    bool fits = all(greaterThanEqual(corner, ivec2(0))) &&
                all(lessThanEqual(corner + taps, region.readable.zw));
    int channels = BORDER_MODE == BORDER_MODE_IGNORE && !fits ? 0 : CONVOLUTION;
    vec4 c = mix(convolution_input(corner + taps / 2), run_sums[pixel], channel_mask(channels));
    return scaled(c, filter_scale, filter_bias);
}
