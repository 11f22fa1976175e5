/* EXT_blend_logic_op. While it blends, GL_COLOR_LOGIC_OP is forced on, which overrides blending. */
#include "layer.h"

void force_logic_op(struct context *context) {
    if (!context->blends_by_logic || !gl.glIsEnabled(GL_BLEND) || gl.glIsEnabled(GL_COLOR_LOGIC_OP))
        return;
    gl.glEnable(GL_COLOR_LOGIC_OP);
    context->forces_logic_op = true;
}

void release_logic_op(struct context *context) {
    if (context->forces_logic_op) gl.glDisable(GL_COLOR_LOGIC_OP);
    context->forces_logic_op = false;
}

int64_t on_blend_equation(struct context *context, const struct call *call) {
    if (call->function == FN_glBlendEquation && arg(call, ARG_MODE) == GL_LOGIC_OP &&
        context->abilities & ABILITY_LEGACY) {
        count_feature(context, FEATURE_LOGIC_BLENDING);
        context->blends_by_logic = context->group->has_logic_blending = true;
        force_logic_op(context);
        return emulated(call);
    }
    if (!context->blends_by_logic) return forward(context, call);
    keep_errors(context);
    forward(context, call);
    GLenum error = gl.glGetError();
    keep_error(context, error);
    if (error) return 0;
    context->blends_by_logic = false;
    release_logic_op(context);
    return 0;
}
