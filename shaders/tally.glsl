// Histogram and minmax. Extremes gather in the invocation and cost one atomic at its end.

layout(set = 3, binding = 2, std430) buffer Tally {
    uint minima[4];
    uint maxima[4];
    uint counts[];
};

uvec4 lowest = uvec4(~0u);
uvec4 highest = uvec4(0u);

void tally(vec4 c) {
    ivec4 bins = nearest_entries(c, integer_operand(SLOT_FILTER_SIZE).zzzz);
    [[unroll]] for (int i = 0; i < 4; i++) {
        if ((HISTOGRAM & (1 << i)) != 0) atomicAdd(counts[4 * bins[i] + i], 1u);
        if ((MINMAX & (1 << i)) != 0 && !is_nan(c[i])) {
            lowest[i] = min(lowest[i], float_to_sortable(c[i]));
            highest[i] = max(highest[i], float_to_sortable(c[i]));
        }
    }
}

void finish_tally() {
    [[unroll]] for (int i = 0; i < 4; i++) {
        if ((MINMAX & (1 << i)) != 0) {
            atomicMin(minima[i], lowest[i]);
            atomicMax(maxima[i], highest[i]);
        }
    }
}
