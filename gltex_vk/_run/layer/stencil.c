/* The shift, offset and map of stencil indices, which Mesa 22.3 applies only when it reads.
 * So the indices are read with them and drawn without, which is right on any driver. */
#include "layer.h"

static const struct store tight = {.alignment = 1};

static void read_indices(struct context *context, const struct call *call, void *indices) {
    struct loan loan = {0};
    borrow_store(context, &loan, PACK, &tight);
    gl.glReadPixels((GLint)arg(call, ARG_X), (GLint)arg(call, ARG_Y), (GLsizei)arg(call, ARG_WIDTH),
                    (GLsizei)arg(call, ARG_HEIGHT), GL_STENCIL_INDEX, GL_UNSIGNED_BYTE, indices);
    give_back(context, &loan);
}

static void set_index_transfer(const struct context *context, bool on) {
    static const GLenum modes[] = {GL_MAP_STENCIL, GL_INDEX_SHIFT, GL_INDEX_OFFSET};
    for (size_t i = 0; i < COUNT_OF(modes); i++)
        gl.glPixelTransferf(modes[i], on ? transfer_mode(context, modes[i]) : 0);
}

/* The program's indices go into a stencil texture, from which they can be read. */
static void read_given_indices(struct context *context, const struct call *call, void *indices) {
    GLuint texture, framebuffer, before = (GLuint)system_integer(GL_READ_FRAMEBUFFER_BINDING);
    struct loan loan = {0};
    gl.glGenTextures(1, &texture);
    borrow_binding(context, &loan, slot_of(GL_TEXTURE_2D), texture);
    set_index_transfer(context, false);
    gl.glTexImage2D(GL_TEXTURE_2D, 0, GL_STENCIL_INDEX8, (GLsizei)arg(call, ARG_WIDTH),
                    (GLsizei)arg(call, ARG_HEIGHT), 0, GL_STENCIL_INDEX,
                    (GLenum)arg(call, ARG_TYPE), pointer_arg(call, ARG_PIXELS));
    set_index_transfer(context, true);
    give_back(context, &loan);
    gl.glGenFramebuffers(1, &framebuffer);
    gl.glBindFramebuffer(GL_READ_FRAMEBUFFER, framebuffer);
    gl.glFramebufferTexture2D(GL_READ_FRAMEBUFFER, GL_STENCIL_ATTACHMENT, GL_TEXTURE_2D, texture,
                              0);
    read_indices(context, call, indices);
    gl.glBindFramebuffer(GL_READ_FRAMEBUFFER, before);
    gl.glDeleteFramebuffers(1, &framebuffer);
    gl.glDeleteTextures(1, &texture);
}

/* False if the call is left to the system's GL, as a bad one is. */
bool draw_mapped_stencil(struct context *context, const struct call *call) {
    bool copies = arg(call, ARG_BUFFER) == GL_STENCIL;
    if (!copies &&
        (arg(call, ARG_FORMAT) != GL_STENCIL_INDEX || call->kept ||
         arg(call, ARG_TYPE) == GL_BITMAP || !(context->abilities & ABILITY_FRAMEBUFFERS)))
        return false;
    if (transfer_is_default(context) ||
        !(transfer_mode(context, GL_MAP_STENCIL) || transfer_mode(context, GL_INDEX_SHIFT) ||
          transfer_mode(context, GL_INDEX_OFFSET)))
        return false;
    GLsizei width = (GLsizei)arg(call, ARG_WIDTH), height = (GLsizei)arg(call, ARG_HEIGHT);
    void *indices = width > 0 && height > 0 ? calloc((size_t)width, (size_t)height) : NULL;
    if (!indices) return false;
    keep_errors(context);
    (copies ? read_indices : read_given_indices)(context, call, indices);
    bool is_read = !gl.glGetError();
    if (is_read) {
        struct loan loan = {0};
        borrow_pixel_path(context, &loan);
        gl.glDrawPixels(width, height, GL_STENCIL_INDEX, GL_UNSIGNED_BYTE, indices);
        give_back(context, &loan);
        count_feature(context, FEATURE_STENCIL_MAPS);
        emulated(call);
    }
    free(indices);
    return is_read;
}
