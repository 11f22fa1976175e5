// Scales, maps and tables of the stages that are on, at the SLOT_* offsets.

layout(set = 2, binding = 1) uniform utextureBuffer operand_slots;
// A palette can outgrow the smallest texel buffer that Vulkan allows.
layout(set = 2, binding = 2, std430) readonly buffer Operands { vec4 operand_array[]; };

ivec4 integer_operand(int slot) { return ivec4(texelFetch(operand_slots, slot)); }
vec4 operand(int slot) { return uintBitsToFloat(texelFetch(operand_slots, slot)); }

vec4 palette_color(uint index) {
    uint last = uint(integer_operand(SLOT_TABLE_WIDTHS).w - 1);
    return operand_array[uint(SLOT_PALETTE) + (index & last)];
}
