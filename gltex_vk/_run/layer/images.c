/* Calls that load, redefine, derive or read a texture's levels. */
#include "layer.h"

static bool has_kept_levels(const struct texture *texture) {
    return texture && texture->traits & TRAIT_LEVELS;
}

/* The system's GL knows a detail texture as a 2D one. */
static int64_t forward_image_call(struct context *context, const struct call *call) {
    settle_uploads(context);
    if (arg(call, ARG_TARGET) != GL_DETAIL_TEXTURE_2D_SGIS || !is_extended(context) ||
        has(call, ARG_TEXTURE) || has(call, ARG_UNIT))
        return forward(context, call);
    struct loan loan = {0};
    struct call as_2d = *call;
    borrow_binding(context, &loan, DETAIL_SLOT, subject_of(context, call).texture);
    as_2d.args[place_of(call, ARG_TARGET)].integer = GL_TEXTURE_2D;
    forward(context, &as_2d);
    give_back(context, &loan);
    return 0;
}

/* The system's GL defines levels anew, so the service drops what it kept of them. */
static int64_t redefine(struct context *context, const struct call *call, int level) {
    bool is_kept = is_proxy((GLenum)arg(call, ARG_TARGET))
                       ? context->has_our_proxies
                       : has_kept_levels(followed_subject(context, call));
    context->drawing_is_stale = true;
    if (!is_kept) return forward_image_call(context, call);
    settle_uploads(context);
    keep_errors(context);
    forward_image_call(context, call);
    GLenum error = gl.glGetError();
    keep_error(context, error);
    struct redefined record = {subject_of(context, call), level};
    if (!error && add_request(context, REQUEST_FORGET, &record, sizeof record))
        settle(context, NULL);
    return 0;
}

int64_t on_redefine(struct context *context, const struct call *call) {
    return redefine(context, call, (int)arg_or(call, ARG_LEVEL, EVERY));
}

static bool send_proxy(struct context *context, const struct call *call, bool needed) {
    const struct texture *bound =
        find_texture(context, slot_of(GL_TEXTURE_2D),
                     bound_name(context, active_unit(context), slot_of(GL_TEXTURE_2D)));
    needed |= bound && is_clipmap_filter(bound->filters.min);
    if (!needed && profile == profiles) return false;
    context->has_our_proxies = true;
    return send_call(context, call, AT_ONCE, needed);
}

/* SGIS_texture_color_mask: the service needs the texels whose other channels are to stay. */
static void lend_level(struct context *context, const struct call *call, struct subject subject) {
    settle(context, NULL);
    keep_errors(context);
    adopt_level(context, subject, (int)arg(call, ARG_LEVEL));
    gl.glGetError(); /* a bad level is for the call itself to report */
}

/* The texture is then the system GL's again, so that it can be drawn into. */
static void take_back(struct context *context, struct texture *texture, struct subject subject) {
    struct redefined record = {subject, EVERY};
    queue_refresh(context, texture);
    if (add_request(context, REQUEST_FORGET, &record, sizeof record)) settle(context, NULL);
}

static bool send_upload(struct context *context, const struct call *call, bool needed) {
    struct subject subject = subject_of(context, call);
    int slot = slot_of(subject.target);
    /* Direct state access takes a cube map's faces as layers, which the service does not. */
    if (slot < 0 || subject.target == GL_TEXTURE_CUBE_MAP ||
        targets[slot].needs & ~context->abilities)
        return false;
    struct texture *texture = make_texture(context, slot, subject.texture);
    if (!texture) return false;
    GLenum internal = (GLenum)arg(call, ARG_INTERNALFORMAT);
    bool defines = has(call, ARG_BORDER);
    bool paletted = defines ? is_paletted_format(internal) : texture->traits & TRAIT_PALETTED;
    paletted &= arg(call, ARG_FORMAT) == GL_COLOR_INDEX && is_extended(context);
    bool masked = context->masks_textures && !paletted && has_known_pixels(call);
    bool lends = masked && !has_kept_levels(texture);
    if (masked) lend_level(context, call, subject);
    /* A sub-image brings along the level's shape as the system's GL has it, and a copy its pixels.
     */
    if (!defines && has(call, ARG_X)) refresh_if_stale(context, texture);
    if ((!defines && context->queue_has_definitions) || has(call, ARG_X)) settle_uploads(context);
    /* Later calls must find their way to the service before its reply has come. */
    unsigned expected = 0;
    if (defines && (paletted || is_ours(internal) || arg(call, ARG_BORDER) || is_our_slot(slot) ||
                    is_clipmap_filter(texture->filters.min))) {
        expected = TRAIT_LEVELS | TRAIT_HELD | (paletted ? TRAIT_PALETTED : 0);
        context->group->has_our_textures = true;
    }
    texture->traits |= expected;
    texture->needs_refresh = true;
    if (paletted && defines && !arg(call, ARG_LEVEL) && !has(call, ARG_DEPTH))
        note_fresh_texture(context, texture, arg(call, ARG_WIDTH) * arg_or(call, ARG_HEIGHT, 1));
    context->drawing_is_stale = true;
    enum urgency urgency =
        paletted && !is_our_slot(slot) && !arg(call, ARG_BORDER) && !texture->filters.min
            ? AT_LEISURE
            : BEFORE_USE;
    bool sent = send_call(context, call, masked ? AT_ONCE : urgency, needed);
    /* Making room may have brought older news of the texture. */
    if (context->queue_end > QUEUE_START) texture->traits |= expected;
    if (lends && !expected && texture->traits & TRAIT_HELD) take_back(context, texture, subject);
    return sent;
}

int64_t on_upload(struct context *context, const struct call *call) {
    bool defines = has(call, ARG_BORDER), proxy = is_proxy((GLenum)arg(call, ARG_TARGET));
    GLenum internal = (GLenum)arg(call, ARG_INTERNALFORMAT);
    const struct texture *texture = followed_subject(context, call);
    bool is_clipmap = texture && is_clipmap_filter(texture->filters.min);
    if (defines) texture = NULL;
    bool needed = needs_our_memory_rules(context, call);
    needed |= has_our_stages(context) || (context->masks_textures && !proxy);
    if (is_extended(context))
        needed |= has_our_enum(call) || is_paletted_format(internal) || is_clipmap ||
                  functions[call->function].ours || (arg(call, ARG_BORDER) == 1 && !proxy);
    note_transfer_features(context, call);
    if (arg(call, ARG_FORMAT) == GL_COLOR_INDEX && !is_paletted_format(internal) &&
        !(texture && texture->traits & TRAIT_PALETTED))
        count_feature(context, FEATURE_COLOR_INDICES);
    bool wanted = needed || has_kept_levels(texture) ||
                  (proxy && context->group->has_our_textures) ||
                  (board_cell(CELL_TAKES_ALL) && has_known_pixels(call));
    if (wanted && is_served(context) &&
        (proxy ? send_proxy(context, call, needed) : send_upload(context, call, needed)))
        return 0;
    return defines ? redefine(context, call, (int)arg(call, ARG_LEVEL))
                   : forward_image_call(context, call);
}

int64_t on_generate_mipmap(struct context *context, const struct call *call) {
    struct texture *texture = followed_subject(context, call);
    context->drawing_is_stale = true;
    if (!has_kept_levels(texture)) return on_after_uploads(context, call);
    texture->needs_refresh = true;
    return send_or_forward(context, call);
}

int64_t on_get_image(struct context *context, const struct call *call) {
    settle_uploads(context);
    const struct texture *texture = followed_subject(context, call);
    bool needed = needs_our_memory_rules(context, call);
    bool is_held =
        (texture && texture->traits & TRAIT_HELD) || arg(call, ARG_TARGET) == GL_TEXTURE_4D_SGIS;
    if ((needed || is_held) && send_call(context, call, AT_ONCE, needed)) return 0;
    return forward_image_call(context, call);
}

int64_t on_get_level(struct context *context, const struct call *call) {
    settle_uploads(context);
    bool is_kept = is_proxy((GLenum)arg(call, ARG_TARGET))
                       ? context->has_our_proxies
                       : has_kept_levels(followed_subject(context, call));
    bool needed = has_our_enum(call) && is_extended(context);
    if ((is_kept || needed) && send_call(context, call, AT_ONCE, needed)) return 0;
    return forward_image_call(context, call);
}
