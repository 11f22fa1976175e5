/* A GL context with no display, and checks that print what they found. */
#define _GNU_SOURCE
#define GL_GLEXT_PROTOTYPES
#include <EGL/egl.h>
#include <GL/gl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define T2D GL_TEXTURE_2D
#define BYTES(...) ((const GLubyte[]){__VA_ARGS__})
#define FLOATS(...) ((const GLfloat[]){__VA_ARGS__})
#define CHECK(condition) check(condition, #condition, __LINE__)
/* The first values of `found` are those listed, give or take 2. */
#define EXPECT(found, ...) expect(found, BYTES(__VA_ARGS__), sizeof BYTES(__VA_ARGS__), __LINE__)

static EGLDisplay display;
static int failures;

static void check(int holds, const char *text, int line) {
    if (!holds) failures += printf("line %d: not %s\n", line, text);
}

static void expect(const GLubyte *found, const GLubyte *wanted, size_t count, int line) {
    for (size_t i = 0; i < count; i++)
        if (abs(found[i] - wanted[i]) > 2)
            failures += printf("line %d: value %zu is %d, not %d\n", line, i, found[i], wanted[i]);
}

/* Draws into a 4x4 framebuffer. */
static EGLContext open_context(EGLContext shared) {
    display = eglGetDisplay(EGL_DEFAULT_DISPLAY);
    eglInitialize(display, NULL, NULL);
    eglBindAPI(EGL_OPENGL_API);
    EGLContext context = eglCreateContext(display, NULL, shared, NULL);
    if (!eglMakeCurrent(display, NULL, NULL, context)) exit(99);
    GLuint framebuffer, colors;
    glGenFramebuffers(1, &framebuffer);
    glGenRenderbuffers(1, &colors);
    glBindFramebuffer(GL_FRAMEBUFFER, framebuffer);
    glBindRenderbuffer(GL_RENDERBUFFER, colors);
    glRenderbufferStorage(GL_RENDERBUFFER, GL_RGBA8, 4, 4);
    glFramebufferRenderbuffer(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, GL_RENDERBUFFER, colors);
    glViewport(0, 0, 4, 4);
    glPixelStorei(GL_PACK_ALIGNMENT, 1);
    glPixelStorei(GL_UNPACK_ALIGNMENT, 1);
    glTexParameteri(T2D, GL_TEXTURE_MIN_FILTER, GL_NEAREST);
    return context;
}

static void define(GLenum target, int level, int width, int height, const GLubyte *grey) {
    glTexImage2D(target, level, GL_RGB8, width, height, 0, GL_LUMINANCE, GL_UNSIGNED_BYTE, grey);
}

static void update(int x, int y, int width, int height, const GLubyte *grey) {
    glTexSubImage2DEXT(T2D, 0, x, y, width, height, GL_LUMINANCE, GL_UNSIGNED_BYTE, grey);
}

static const GLubyte *reds(GLenum target) {
    static __thread GLubyte texels[256];
    glGetTexImage(target, 0, GL_RED, GL_UNSIGNED_BYTE, texels);
    return texels;
}

static const GLubyte *pixels(int width, int height, GLenum format) {
    static __thread GLubyte found[256];
    glReadPixels(0, 0, width, height, format, GL_UNSIGNED_BYTE, found);
    return found;
}

static void quad(void) {
    glBegin(GL_QUADS);
    glTexCoord2f(0, 0), glVertex2f(-1, -1);
    glTexCoord2f(1, 0), glVertex2f(1, -1);
    glTexCoord2f(1, 1), glVertex2f(1, 1);
    glTexCoord2f(0, 1), glVertex2f(-1, 1);
    glEnd();
}

static GLint integer(GLenum name) {
    GLint value = -1;
    glGetIntegerv(name, &value);
    return value;
}
