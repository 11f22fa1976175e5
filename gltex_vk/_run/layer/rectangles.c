/* glReadPixels, glDrawPixels and glCopyPixels, which concern us only with a stage or format of
 * ours. */
#include "layer.h"

static bool send_rectangle(struct context *context, const struct call *call) {
    GLenum buffer = (GLenum)arg_or(call, ARG_BUFFER, GL_COLOR);
    bool needed = needs_our_memory_rules(context, call);
    note_transfer_features(context, call);
    if (arg(call, ARG_FORMAT) == GL_COLOR_INDEX) count_feature(context, FEATURE_COLOR_INDICES);
    return (needed || has_our_stages(context)) && has_known_pixels(call) &&
           (buffer == GL_COLOR || buffer == GL_DEPTH) && send_call(context, call, AT_ONCE, needed);
}

int64_t on_read_pixels(struct context *context, const struct call *call) {
    settle_uploads(context);
    return send_rectangle(context, call) ? 0 : forward(context, call);
}

int64_t on_draw_pixels(struct context *context, const struct call *call) {
    GLenum format = (GLenum)arg_or(call, ARG_FORMAT, arg(call, ARG_BUFFER));
    bool has_colors = format != GL_DEPTH_COMPONENT && format != GL_DEPTH;
    before_raster_draw(
        context, has_colors && context->enabled & PIXEL_TEXTURE_BIT   ? FRAGMENTS_PIXEL_TEXTURE
                 : has_colors && context->enabled & PIXEL_TEX_GEN_BIT ? FRAGMENTS_PIXEL_TEX_GEN
                                                                      : FRAGMENTS_RASTER);
    if (!(context->abilities & ABILITY_LEGACY) ||
        !(draw_mapped_stencil(context, call) || send_rectangle(context, call)))
        forward(context, call);
    after_draw(context);
    return 0;
}
