/* Palettes and colour tables.
 *
 * The service keeps a paletted texture's indices. The system's GL gets its colours when it is
 * drawn, and gets new ones only when the indices or the palette's bytes have changed. Some engines
 * load a palette at every bind, so a load that changes nothing must cost next to nothing. */
#include "layer.h"

enum { FRESH_AT_ONCE = 32, LARGEST_FRESH_TEXELS = 256 * 256 };

void note_fresh_texture(struct context *context, struct texture *texture, int64_t texels) {
    struct fresh_textures *fresh = &context->fresh;
    if (texture->is_fresh || !texture->name || texels > LARGEST_FRESH_TEXELS) return;
    texture->is_fresh = true;
    if (fresh->end - fresh->start == COUNT_OF(fresh->names)) fresh->start++;
    fresh->names[fresh->end++ % COUNT_OF(fresh->names)] = texture->name;
}

/* A program loads many textures and then draws them one by one. A round trip costs more than a
 * small texture does, so the first takes others along, unless each seems to get a shared palette of
 * its own. */
static void color_fresh_textures(struct context *context) {
    struct fresh_textures *fresh = &context->fresh;
    bool shared = context->enabled & SHARED_PALETTE_BIT;
    bool is_steady = !shared || fresh->last_shared_stamp == context->shared_palette.stamp;
    fresh->last_shared_stamp = context->shared_palette.stamp;
    for (int taken = 0; is_steady && taken < FRESH_AT_ONCE && fresh->start != fresh->end;) {
        GLuint name = fresh->names[fresh->start++ % COUNT_OF(fresh->names)];
        struct texture *texture = find_texture(context, -1, name);
        if (texture && texture->is_fresh && (shared || texture->palette.stamp))
            taken += queue_refresh(context, texture);
    }
}

void refresh_if_stale(struct context *context, struct texture *texture) {
    bool was_fresh = texture->is_fresh;
    /* Looking ahead would give pictures in colours that the program never draws. */
    if (queue_refresh(context, texture) && was_fresh && !board_cell(CELL_WANTS_PICTURES))
        color_fresh_textures(context);
}

static uint64_t unique_stamp(void) {
    static uint64_t last;
    return __atomic_add_fetch(&last, 1, __ATOMIC_RELAXED);
}

/* The table that the call loads; NULL for one that we do not follow. */
static struct palette *palette_of(struct context *context, const struct call *call) {
    GLenum target = (GLenum)arg(call, ARG_TARGET);
    if (target == GL_SHARED_TEXTURE_PALETTE_EXT) return &context->shared_palette;
    if (target == GL_TEXTURE_COLOR_TABLE_SGI && active_unit(context) < FIXED_UNITS)
        return &context->table_loads[active_unit(context)];
    int slot = slot_of(target);
    if (slot < 0 || targets[slot].name != target) return NULL;
    struct texture *texture = make_texture(context, slot, subject_of(context, call).texture);
    return texture ? &texture->palette : NULL;
}

static bool send_and_check(struct context *context, const struct call *call) {
    settle(context, NULL); /* so that an earlier call's error is not taken for this one's */
    unsigned errors_before = context->errors_raised;
    send_or_forward(context, call);
    return context->errors_raised == errors_before;
}

/* A load whose entries follow from its bytes, and from scale and bias alone. */
struct plain_load {
    struct palette after;
    uint64_t shape; /* all that its errors depend on */
};

static struct plain_load examine_load(struct context *context, const struct call *kept,
                                      const struct palette *before) {
    bool is_part = has(kept, ARG_START);
    GLsizei width = (GLsizei)arg(kept, ARG_WIDTH);
    struct palette after = {.format = (GLenum)arg_or(kept, ARG_INTERNALFORMAT, before->format),
                            .width = is_part ? before->width : width};
    int64_t parts[] = {after.format, after.width, arg(kept, ARG_FORMAT), arg(kept, ARG_TYPE),
                       kept->kept->store.swap_bytes};
    uint64_t shape = hash_bytes(0, parts, sizeof parts);
    after.stamp = hash_bytes(shape, kept->kept->pixels, kept->kept->bytes);
    if (!transfer_is_default(context))
        after.stamp = hash_bytes(after.stamp, context->transfer, sizeof context->transfer);
    if (width != after.width) {
        int64_t start = arg(kept, ARG_START);
        after.last_patch = hash_bytes(after.stamp, &start, sizeof start);
        after.stamp = after.last_patch == before->last_patch
                          ? before->stamp
                          : hash_bytes(after.last_patch, &before->stamp, sizeof before->stamp);
    }
    int64_t call[] = {kept->function, arg(kept, ARG_TARGET)};
    return (struct plain_load){after, hash_bytes(shape, call, sizeof call)};
}

/* It takes over `kept`, or frees it. */
static void load_plainly(struct context *context, struct call *kept, struct palette *palette) {
    GLenum target = (GLenum)arg(kept, ARG_TARGET);
    struct plain_load load = examine_load(context, kept, palette);
    uint64_t *accepted = accepted_shape(context, load.shape);
    if (palette->stamp == load.after.stamp) {
        emulated(kept);
    } else if (*accepted != load.shape || target == GL_TEXTURE_COLOR_TABLE_SGI) {
        if (send_and_check(context, kept)) *palette = load.after, *accepted = load.shape;
    } else if (target != GL_SHARED_TEXTURE_PALETTE_EXT || has(kept, ARG_START) ||
               !transfer_is_default(context)) {
        if (send_call(context, kept, ACCEPTED, true)) *palette = load.after;
    } else {
        /* It cannot fail, and the next load may replace it before anyone has looked. */
        free(context->held_palette);
        context->held_palette = kept;
        *palette = load.after;
        emulated(kept);
        return;
    }
    free(kept);
}

static bool may_be_plain(struct context *context, const struct call *call,
                         const struct palette *palette) {
    int64_t start = arg(call, ARG_START), width = arg(call, ARG_WIDTH);
    if (has(call, ARG_START) && (start < 0 || width <= 0 || start + width > palette->width))
        return false;
    return has(call, ARG_PIXELS) && !has_our_stages(context) &&
           (transfer_is_default(context) || !transfer_mode(context, GL_MAP_COLOR));
}

int64_t on_color_table(struct context *context, const struct call *call) {
    if (!is_extended(context)) return forward(context, call);
    struct palette *palette = palette_of(context, call);
    context->drawing_is_stale = true;
    if (has(call, ARG_X)) settle_uploads(context);
    /* GL_TEXTURE_BIT saves this table's entries, and no other's. */
    if (arg(call, ARG_TARGET) == GL_TEXTURE_COLOR_TABLE_SGI) send_pushes(context);
    if (palette && may_be_plain(context, call, palette)) {
        struct call *kept = keep_call(context, call);
        if (kept && kept->kept->data == DATA_COPIED &&
            kept->kept->store.subsample == GL_PIXEL_SUBSAMPLE_4444_SGIX) {
            load_plainly(context, kept, palette);
            return 0;
        }
        free(kept);
    }
    if (send_and_check(context, call) && palette)
        *palette = (struct palette){.stamp = unique_stamp()};
    return 0;
}
