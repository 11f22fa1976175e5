/* EXT_polygon_offset. The bias is kept as GL 1.1's units, so the system's GL pushes and pops it. */
#include "layer.h"

/* How many units span the depth range. GL leaves it to the driver, and llvmpipe's are double. */
static double units_in_range(void) {
    GLint bits = system_integer(GL_DEPTH_BITS);
    if (bits <= 0 || bits > 24) return 0x1p24; /* floating point, in the far half of the range */
    const char *renderer = (const char *)gl.glGetString(GL_RENDERER);
    return 1 << (renderer && strstr(renderer, "llvmpipe") ? bits - 1 : bits);
}

int64_t on_polygon_offset(struct context *context, const struct call *call) {
    if (!(context->abilities & ABILITY_LEGACY)) return forward(context, call);
    count_feature(context, FEATURE_POLYGON_OFFSET);
    gl.glPolygonOffset((GLfloat)call->args[0].real,
                       (GLfloat)(call->args[1].real * units_in_range()));
    return emulated(call);
}

double polygon_offset_bias(void) {
    GLfloat units = 0;
    gl.glGetFloatv(GL_POLYGON_OFFSET_UNITS, &units);
    return units / units_in_range();
}
