/* Capabilities, glGet and glGetError. The capabilities of our extensions are kept here. */
#include "layer.h"

/* Its place in `capabilities`, or -1 unless it is ours and the profile has it. */
int capability_index(GLenum name) {
    for (int index = 0; capabilities[index].name; index++)
        if (capabilities[index].name == name)
            return profile->extension_bits & capabilities[index].extension_bit ? index : -1;
    return -1;
}

uint32_t enabled_bits(struct context *context) {
    const struct unit_enables *units = &context->units_with;
    GLuint unit = units->tables | units->textures_4d ? active_unit(context) : FIXED_UNITS;
    if (unit >= FIXED_UNITS) return context->enabled;
    return context->enabled | (units->tables >> unit & 1 ? TEXTURE_TABLE_BIT : 0) |
           (units->textures_4d >> unit & 1 ? TEXTURE_4D_BIT : 0);
}

bool is_capability_enabled(struct context *context, GLenum name) {
    int index = capability_index(name);
    return index >= 0 && enabled_bits(context) >> index & 1;
}

static int drawn_slot(GLenum capability) {
    for (int slot = 0; slot < DRAWN_TARGET_COUNT; slot++)
        if (targets[slot].name == capability) return slot;
    return -1;
}

bool affects_drawing(GLenum capability) {
    return drawn_slot(capability) >= 0 || capability == GL_FOG || capability == GL_LIGHTING ||
           capability == GL_COLOR_SUM || is_shader_capability(capability);
}

static void ask_enabled_targets(struct context *context) {
    GLuint active = active_unit(context);
    int units = MIN(context->group->units, context->fixed_units);
    for (int unit = 0; unit < units; unit++) {
        if (units > 1 || active) select_unit(context, (GLuint)unit);
        context->enabled_targets[unit] = 0;
        for (int slot = 0; slot < DRAWN_TARGET_COUNT; slot++)
            if (!(targets[slot].needs & ~context->abilities) && gl.glIsEnabled(targets[slot].name))
                context->enabled_targets[unit] |= (uint8_t)(1 << slot);
    }
    if (units > 1 || active) select_unit(context, active);
    context->enables_known = true;
}

/* The target that a unit draws from, or -1. */
int enabled_slot(struct context *context, int unit) {
    if (context->units_with.textures_4d >> unit & 1) return SLOT_4D;
    if (!context->enables_known) ask_enabled_targets(context);
    return __builtin_ffs(context->enabled_targets[unit]) - 1;
}

static uint32_t with_bits(uint32_t bits, uint32_t changed, bool on) {
    return on ? bits | changed : bits & ~changed;
}

static void set_our_capability(struct context *context, int index, bool on) {
    uint32_t bit = 1u << index;
    if (on) count_use(context, BOARD_FIRST_CAPABILITY + index);
    uint32_t *units = bit == TEXTURE_TABLE_BIT ? &context->units_with.tables
                      : bit == TEXTURE_4D_BIT  ? &context->units_with.textures_4d
                                               : NULL;
    if (!units)
        context->enabled = with_bits(context->enabled, bit, on);
    else if (active_unit(context) < FIXED_UNITS)
        *units = with_bits(*units, 1u << active_unit(context), on);
    if (bit == TEXTURE_4D_BIT && on) context->group->has_our_textures = true;
    if (!(bit & PIXEL_STAGE_BITS)) context->drawing_is_stale = true;
}

int64_t on_enable(struct context *context, const struct call *call) {
    GLenum name = (GLenum)arg(call, ARG_CAP);
    bool on = call->function == FN_glEnable;
    if (is_ours(name) && is_extended(context)) {
        int index = capability_index(name);
        if (index < 0) return send_or_forward(context, call); /* to be refused */
        set_our_capability(context, index, on);
        return emulated(call);
    }
    if (context->blends_by_logic && decides_logic_op(name)) {
        release_logic_op(context);
        forward(context, call);
        force_logic_op(context);
        return 0;
    }
    if (affects_drawing(name)) {
        int slot = drawn_slot(name);
        GLuint unit = context->active_unit;
        if (slot >= 0 && unit < (GLuint)context->fixed_units &&
            !(targets[slot].needs & ~context->abilities))
            context->enabled_targets[unit] =
                (uint8_t)with_bits(context->enabled_targets[unit], 1u << slot, on);
        else if (slot >= 0)
            context->enables_known = false;
        if (is_shader_capability(name) && on) context->group->has_shaders = true;
        context->drawing_is_stale = true;
    }
    return forward(context, call);
}

int64_t on_is_enabled(struct context *context, const struct call *call) {
    GLenum name = (GLenum)arg(call, ARG_CAP);
    if (name == GL_COLOR_LOGIC_OP && context->forces_logic_op) return emulated(call);
    if (!is_ours(name) || !is_extended(context)) return forward(context, call);
    if (capability_index(name) < 0) return send_or_forward(context, call);
    emulated(call);
    return is_capability_enabled(context, name);
}

int64_t on_set_ours(struct context *context, const struct call *call) {
    if (is_extended(context)) send_pushes(context);
    memset(context->table_loads, 0, sizeof context->table_loads); /* its scale may change */
    if (has(call, ARG_X)) settle_uploads(context);
    return send_or_forward(context, call);
}

int64_t on_get_ours(struct context *context, const struct call *call) {
    return send_or_forward(context, call);
}

int64_t on_hint(struct context *context, const struct call *call) {
    return has_our_enum(call) ? on_set_ours(context, call) : forward(context, call);
}

static int64_t answer(const struct call *call, double value) {
    void *result = pointer_arg(call, ARG_RESULT);
    if (!result) return emulated(call);
    if (call->function == FN_glGetBooleanv) *(GLboolean *)result = value != 0;
    GLint64 whole = (GLint64)(value + (value < 0 ? -0.5 : 0.5));
    if (call->function == FN_glGetIntegerv) *(GLint *)result = (GLint)whole;
    if (call->function == FN_glGetInteger64v) *(GLint64 *)result = whole;
    if (call->function == FN_glGetFloatv) *(GLfloat *)result = (GLfloat)value;
    if (call->function == FN_glGetDoublev) *(GLdouble *)result = value;
    return emulated(call);
}

static int64_t get_ours(struct context *context, const struct call *call, GLenum name) {
    static const GLenum matrix_queries[][2] = {
        {GL_COLOR_MATRIX, GL_CURRENT_MATRIX_ARB},
        {GL_TRANSPOSE_COLOR_MATRIX, GL_TRANSPOSE_CURRENT_MATRIX_ARB},
        {GL_COLOR_MATRIX_STACK_DEPTH, GL_CURRENT_MATRIX_STACK_DEPTH_ARB},
        {GL_MAX_COLOR_MATRIX_STACK_DEPTH, GL_MAX_PROGRAM_MATRIX_STACK_DEPTH_ARB},
    };
    if (capability_index(name) >= 0) return answer(call, is_capability_enabled(context, name));
    if (name == GL_DETAIL_TEXTURE_2D_BINDING_SGIS && is_in_profile("GL_SGIS_detail_texture"))
        return answer(call, bound_name(context, active_unit(context), DETAIL_SLOT));
    if (name == GL_TEXTURE_4D_BINDING_SGIS && is_in_profile("GL_SGIS_texture4D"))
        return answer(call, bound_name(context, active_unit(context), SLOT_4D));
    for (size_t i = 0; i < COUNT_OF(matrix_queries); i++) {
        if (name != matrix_queries[i][0]) continue;
        if (!has_color_matrix(context)) return forward(context, call);
        ask_color_matrix(context, call, matrix_queries[i][1]);
        return emulated(call);
    }
    return send_or_forward(context, call);
}

int64_t on_get(struct context *context, const struct call *call) {
    GLenum name = (GLenum)arg(call, ARG_PNAME);
    if (is_ours(name) && is_extended(context)) return get_ours(context, call, name);
    if (name == GL_POLYGON_OFFSET_BIAS_EXT && context->abilities & ABILITY_LEGACY)
        return answer(call, polygon_offset_bias());
    if (context->blends_by_logic && (name == GL_BLEND_EQUATION || name == GL_BLEND_EQUATION_ALPHA))
        return answer(call, GL_LOGIC_OP);
    if (name == GL_COLOR_LOGIC_OP && context->forces_logic_op) return answer(call, false);
    if (name == PLAIN_RUNNER && context->abilities & ABILITY_LEGACY) {
        __typeof__(&run_plainly) runner = run_plainly;
        memcpy(pointer_arg(call, ARG_RESULT), &runner, sizeof runner);
        return 0;
    }
    if (name == GL_CURRENT_PROGRAM && context->has_our_program) return answer(call, 0);
    if (name == GL_LIST_INDEX && context->compiling.list)
        return answer(call, context->compiling.name);
    if (name == GL_MATRIX_MODE && is_in_color_matrix_mode(context)) return answer(call, GL_COLOR);
    if (name == GL_NUM_EXTENSIONS && context->abilities & ABILITY_GLSL_130 &&
        extension_count(context))
        return answer(call, (GLuint)extension_count(context));
    return forward(context, call);
}

/* GL allows several flags: the older is reported first, and the other by the next call. */
int64_t on_get_error(struct context *context, const struct call *call) {
    if (context->queue_may_fail || context->queue_has_uploads) settle(context, NULL);
    bool is_kept = context->kept_error && (context->kept_error_is_older || !context->error);
    GLenum *flag = is_kept ? &context->kept_error : &context->error, error = *flag;
    if (!error) return forward(context, call);
    *flag = GL_NO_ERROR;
    context->kept_error_is_older = true;
    emulated(call);
    return error;
}

int64_t on_after_uploads(struct context *context, const struct call *call) {
    settle_uploads(context);
    /* After these, another context may look for what the service keeps. */
    if (call->function == FN_glFlush || call->function == FN_glFenceSync) settle(context, NULL);
    return forward(context, call);
}

int64_t on_finish(struct context *context, const struct call *call) {
    settle(context, NULL);
    return forward(context, call);
}
