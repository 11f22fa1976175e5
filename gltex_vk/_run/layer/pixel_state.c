/* The state of the pixel path, and whether the system's GL can be left alone with it. */
#include "layer.h"

/* The system's GL has no colour matrix, so one of its spare matrices stands in. It then does the
 * matrix calls itself, in display lists too, and no call of theirs is intercepted. */
#define COLOR_MATRIX_MODE GL_MATRIX7_ARB

const struct store *store_of(struct context *context, enum side side) {
    for (const struct store_mode *mode = store_modes; !context->stores_known && mode->name;
         mode++) {
        GLint value = system_integer(mode->name);
        memcpy((uint8_t *)&context->stores[mode->side] + mode->offset, &value, sizeof value);
    }
    context->stores_known = true;
    return &context->stores[side];
}

int64_t on_pixel_store(struct context *context, const struct call *call) {
    GLenum name = (GLenum)arg(call, ARG_PNAME);
    if (is_ours(name)) return set_unless_same(context, &context->settings, call);
    const struct store_mode *mode = store_modes;
    while (mode->name && mode->name != name) mode++;
    GLint value = (GLint)arg(call, ARG_VALUE);
    bool is_alignment = mode->offset == offsetof(struct store, alignment);
    bool is_valid =
        is_alignment ? value == 1 || value == 2 || value == 4 || value == 8 : value >= 0;
    if (mode->name && is_valid && !functions[call->function].takes_floats)
        memcpy((uint8_t *)&context->stores[mode->side] + mode->offset, &value, sizeof value);
    else if (mode->name)
        context->stores_known = false;
    return forward(context, call);
}

bool transfer_is_default(struct context *context) {
    if (context->transfer_known) return context->transfer_is_default;
    context->transfer_known = context->transfer_is_default = true;
    bool asks = context->group->changes_transfer && context->abilities & ABILITY_LEGACY;
    for (int i = 0; i < TRANSFER_MODE_COUNT; i++) {
        context->transfer[i] = transfer_modes[i].initial;
        if (asks) gl.glGetFloatv(transfer_modes[i].name, &context->transfer[i]);
        if (context->transfer[i] != transfer_modes[i].initial) context->transfer_is_default = false;
    }
    return context->transfer_is_default;
}

/* Only after transfer_is_default(). */
float transfer_mode(const struct context *context, GLenum name) {
    for (int i = 0; i < TRANSFER_MODE_COUNT; i++)
        if (transfer_modes[i].name == name) return context->transfer[i];
    return 0;
}

void note_transfer_call(struct context *context, const struct call *call) {
    for (int i = 0; i < TRANSFER_MODE_COUNT; i++)
        if (transfer_modes[i].name == arg(call, ARG_PNAME) &&
            transfer_modes[i].initial != first_value(call))
            context->group->changes_transfer = true;
}

int64_t on_pixel_transfer(struct context *context, const struct call *call) {
    if (is_ours((GLenum)arg(call, ARG_PNAME)))
        return set_unless_same(context, &context->settings, call);
    settle_uploads(context);
    note_transfer_call(context, call);
    context->transfer_known = false;
    return forward(context, call);
}

bool has_color_matrix(const struct context *context) {
    return is_extended(context) && context->abilities & ABILITY_SPARE_MATRIX &&
           is_in_profile("GL_SGI_color_matrix");
}

int64_t on_matrix_mode(struct context *context, const struct call *call) {
    if (arg(call, ARG_MODE) != GL_COLOR || !has_color_matrix(context))
        return forward(context, call);
    context->group->has_color_matrix = true;
    gl.glMatrixMode(COLOR_MATRIX_MODE);
    return emulated(call);
}

bool is_in_color_matrix_mode(const struct context *context) {
    return context->group->has_color_matrix &&
           (GLenum)system_integer(GL_MATRIX_MODE) == COLOR_MATRIX_MODE;
}

/* Makes the `getter`'s call, for a `name` that is about the current matrix. */
void ask_color_matrix(struct context *context, const struct call *getter, GLenum name) {
    GLenum mode = (GLenum)system_integer(GL_MATRIX_MODE);
    pause_list(context);
    gl.glMatrixMode(COLOR_MATRIX_MODE);
    call_system(getter->function, (union value[]){{name}, getter->args[1]});
    gl.glMatrixMode(mode);
}

/* Returns whether it is the identity. */
static bool read_color_matrix(struct context *context, bool asks, float matrix[16]) {
    static const float identity[16] = {[0] = 1, [5] = 1, [10] = 1, [15] = 1};
    memcpy(matrix, identity, sizeof identity);
    if (!asks || !context->group->has_color_matrix || context->converts_for_glu) return true;
    struct call getter = {FN_glGetFloatv, NULL, {{0}}};
    set_pointer_arg(&getter, ARG_RESULT, matrix);
    ask_color_matrix(context, &getter, GL_CURRENT_MATRIX_ARB);
    for (int i = 0; i < 16; i++)
        if (matrix[i] != identity[i]) return false;
    return true;
}

/* Interlace, or any of the imaging stages. */
bool has_our_stages(struct context *context) {
    float matrix[16];
    return is_extended(context) && (context->enabled & PIXEL_STAGE_BITS || context->has_stages ||
                                    !read_color_matrix(context, true, matrix));
}

static bool scales_or_biases(struct context *context, const struct call *call) {
    static const GLenum colors[] = {GL_RED_SCALE,  GL_RED_BIAS,  GL_GREEN_SCALE, GL_GREEN_BIAS,
                                    GL_BLUE_SCALE, GL_BLUE_BIAS, GL_ALPHA_SCALE, GL_ALPHA_BIAS};
    if (transfer_is_default(context) || arg(call, ARG_FORMAT) == GL_COLOR_INDEX) return false;
    if (arg(call, ARG_FORMAT) == GL_DEPTH_COMPONENT || arg(call, ARG_BUFFER) == GL_DEPTH)
        return transfer_mode(context, GL_DEPTH_SCALE) != 1 || transfer_mode(context, GL_DEPTH_BIAS);
    for (size_t i = 0; i < COUNT_OF(colors); i++)
        if (transfer_mode(context, colors[i]) != (i % 2 ? 0 : 1)) return true;
    return false;
}

static bool noted(const struct context *context, bool used, int feature) {
    if (used) count_feature(context, feature);
    return used;
}

/* For the report: the stages that the system's GL has too. */
void note_transfer_features(struct context *context, const struct call *call) {
    if (transfer_is_default(context)) return;
    noted(context, scales_or_biases(context, call), FEATURE_SCALE_AND_BIAS);
    noted(context, transfer_mode(context, GL_MAP_COLOR), FEATURE_PIXEL_MAPS);
}

/* Whether the call's pixels lie in a way that the system's GL lacks or gets wrong. */
bool needs_our_memory_rules(struct context *context, const struct call *call) {
    if (!has(call, ARG_FORMAT) || !has_known_pixels(call)) return false;
    const struct function *function = &functions[call->function];
    const struct store *store =
        call->kept ? &call->kept->store : store_of(context, function->packs ? PACK : UNPACK);
    GLenum format = (GLenum)arg(call, ARG_FORMAT);
    const struct pixel_type *type = pixel_type_of((GLenum)arg(call, ARG_TYPE));
    noted(context, format == GL_ABGR_EXT, FEATURE_ABGR);
    noted(context, store->swap_bytes, FEATURE_BYTE_SWAPPING);
    bool needed = is_ours(format) && is_extended(context);
    needed |= noted(context, store->subsample != GL_PIXEL_SUBSAMPLE_4444_SGIX, FEATURE_SUBSAMPLING);
    needed |= noted(context, type->name != arg(call, ARG_TYPE), FEATURE_SWAPPED_PACKED_TOKENS);
    needed |= noted(context,
                    board_cell(CELL_BIG_ENDIAN_WORDS) && type->bytes == 1 && !type->packed &&
                        elements_of(format) == 4,
                    FEATURE_BIG_ENDIAN_WORDS);
    if (function->handler != on_upload) return needed;

    /* Seen in Mesa 22.3: it refuses the first, and misplaces or drops a step in the others. */
    needed |=
        noted(context, format == GL_ABGR_EXT && type->has_unequal_fields, FEATURE_UNEQUAL_ABGR);
    bool skips = store->skip_pixels || store->skip_rows || store->skip_images;
    bool scaled = scales_or_biases(context, call);
    needed |= noted(context, skips && store->swap_bytes, FEATURE_SWAPPED_SKIPS);
    needed |= noted(context, skips && scaled, FEATURE_SCALED_SKIPS);
    needed |= noted(context, skips && type->name == GL_BITMAP, FEATURE_BITMAP_SKIPS);
    needed |= noted(context, scaled && !call->kept && pixel_buffer_of(context, UNPACK).name,
                    FEATURE_SCALED_BUFFER);
    return needed;
}

enum { MAP_COUNT = GL_PIXEL_MAP_A_TO_A - GL_PIXEL_MAP_I_TO_I + 1 };

/* Each map's size and entries. One that is too large for the service has no entries. */
static float *read_maps(struct context *context, size_t before, size_t *count) {
    GLint sizes[MAP_COUNT];
    for (GLenum map = 0; map < MAP_COUNT; map++) {
        sizes[map] = system_integer(GL_PIXEL_MAP_I_TO_I_SIZE + map);
        if (sizes[map] > MAX_MAP_ENTRIES) sizes[map] = 0;
        *count += 1 + (size_t)sizes[map];
    }
    float *values = calloc(*count, sizeof *values);
    if (!values) return NULL;
    struct loan loan = {0};
    borrow_store(context, &loan, PACK, &(struct store){.alignment = 1});
    for (GLenum map = 0; map < MAP_COUNT; before += 1 + (size_t)sizes[map++]) {
        values[before] = (float)sizes[map];
        if (sizes[map]) gl.glGetPixelMapfv(GL_PIXEL_MAP_I_TO_I + map, &values[before + 1]);
    }
    give_back(context, &loan);
    return values;
}

/* Sends what the next call's pixels go through, if it differs from what the service last had. */
void send_transfer_state(struct context *context, bool plain, bool with_index_maps) {
    float modes[TRANSFER_MODE_COUNT + 16], *with_maps = NULL;
    size_t count = COUNT_OF(modes);
    bool is_default = plain || transfer_is_default(context);
    for (int i = 0; i < TRANSFER_MODE_COUNT; i++)
        modes[i] = is_default ? transfer_modes[i].initial : context->transfer[i];
    read_color_matrix(context, !plain, modes + TRANSFER_MODE_COUNT);
    if (context->abilities & ABILITY_LEGACY &&
        (with_index_maps || (!is_default && transfer_mode(context, GL_MAP_COLOR)))) {
        if (!(with_maps = read_maps(context, count, &count))) return;
        memcpy(with_maps, modes, sizeof modes);
    }
    const float *values = with_maps ? with_maps : modes;
    uint64_t hash = hash_bytes(0, values, count * sizeof *values);
    if (hash != context->transfer_sent &&
        add_request(context, REQUEST_TRANSFER, values, count * sizeof *values))
        context->transfer_sent = hash;
    free(with_maps);
}
