// Pixel transfer and imaging (GL 2.1 §3.6.5). A stage whose constant is 0 compiles to nothing.
// `precise` forbids fused multiply-adds, which would round differently between devices.

// Fetched once for each invocation, not for each pixel.
vec4 scale, bias, matrix_scale, matrix_bias;
mat4 color_matrix;
ivec4 index_operands;  // shift, offset, last entry of the index map, last index colour
ivec4 map_widths, table_widths;

void load_operands() {
    if (INDEX_ARITHMETIC + INDEX_MAP + INDEX_COLORS != 0) {
        index_operands = integer_operand(SLOT_INDEX);
    }
    if (SCALE_BIAS != 0) {
        scale = operand(SLOT_SCALE_BIAS);
        bias = operand(SLOT_SCALE_BIAS + 1);
    }
    if (COLOR_MAPS != 0) map_widths = integer_operand(SLOT_MAP_WIDTHS);
    if (COLOR_TABLE + POST_CONVOLUTION_TABLE + POST_MATRIX_TABLE != 0) {
        table_widths = integer_operand(SLOT_TABLE_WIDTHS);
    }
    if (MATRIX != 0) {
        color_matrix = mat4(operand(SLOT_MATRIX), operand(SLOT_MATRIX + 1),
                            operand(SLOT_MATRIX + 2), operand(SLOT_MATRIX + 3));
    }
    if (MATRIX_SCALE_BIAS != 0) {
        matrix_scale = operand(SLOT_MATRIX_SCALE_BIAS);
        matrix_bias = operand(SLOT_MATRIX_SCALE_BIAS + 1);
    }
}

vec4 scaled(vec4 c, vec4 factor, vec4 term) {
    precise vec4 result = c * factor + term;
    return result;
}

ivec4 nearest_entries(vec4 c, ivec4 widths) {
    return ivec4(scaled(saturate(c), vec4(widths - 1), vec4(0.5)));
}

// Each channel looks up its own entry, even in a luminance table.
vec4 look_up(vec4 c, int slot, ivec4 widths, int channels) {
    ivec4 entry = slot + nearest_entries(c, widths);
    if ((channels & 1) != 0) c.r = operand(entry.r).r;
    if ((channels & 2) != 0) c.g = operand(entry.g).g;
    if ((channels & 4) != 0) c.b = operand(entry.b).b;
    if ((channels & 8) != 0) c.a = operand(entry.a).a;
    return c;
}

int transform_index(int index) {
    if (INDEX_ARITHMETIC != 0) {
        int shift = index_operands.x;
        index = shift > 31 ? 0 : shift > 0 ? index << shift : index >> -shift;
        index += index_operands.y;
    }
    if (INDEX_MAP != 0) index = integer_operand(SLOT_INDEX_MAP + (index & index_operands.z)).x;
    return index;
}

int index_slot(int index) { return SLOT_MAPS + (index & index_operands.w); }

vec4 index_color(int index) {
    if (PALETTE != 0) return palette_color(uint(index));
    return operand(index_slot(index));
}

vec4 before_convolution(vec4 c) {
    if (SCALE_BIAS != 0) c = scaled(c, scale, bias);
    if (COLOR_MAPS != 0) c = look_up(c, SLOT_MAPS, map_widths, 15);
    if (COLOR_TABLE != 0) c = look_up(c, SLOT_COLOR_TABLE, table_widths.xxxx, COLOR_TABLE);
    return c;
}

vec4 after_convolution(vec4 c) {
    if (POST_CONVOLUTION_TABLE != 0) {
        c = look_up(c, SLOT_POST_CONVOLUTION_TABLE, table_widths.yyyy, POST_CONVOLUTION_TABLE);
    }
    if (MATRIX != 0) {
        precise vec4 product = color_matrix[0] * c.r + color_matrix[1] * c.g
                             + color_matrix[2] * c.b + color_matrix[3] * c.a;
        c = product;
    }
    if (MATRIX_SCALE_BIAS != 0) c = scaled(c, matrix_scale, matrix_bias);
    if (POST_MATRIX_TABLE != 0) {
        c = look_up(c, SLOT_POST_MATRIX_TABLE, table_widths.zzzz, POST_MATRIX_TABLE);
    }
    return c;
}
