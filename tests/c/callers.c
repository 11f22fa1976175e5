/* Legacy calls from known places. A comment names the finding whose first caller its line is. */
#include "scenario.h"

#include <GL/glu.h>
#include <dlfcn.h>
#include <signal.h>

#define APART static __attribute__((noinline)) void
#define ONE_TEXEL(internal, format)                                                                \
    glTexImage2D(T2D, 0, internal, 1, 1, 0, format, GL_UNSIGNED_BYTE, BYTES(0, 0, 0, 0, 0))

static inline __attribute__((always_inline)) void inlined(void) {
    ONE_TEXEL(GL_RGBA8, GL_ABGR_EXT); /* GL_ABGR_EXT */
}

/* When optimised, each of these two jumps to what it calls. */
APART last_call(void) {
    glFlush();
    glEnable(GL_SEPARABLE_2D); /* GL_SEPARABLE_2D */
}

APART leads_to_last_call(void) { glFlush(), last_call(); }

APART direct(void) {
    inlined();
    leads_to_last_call(), glDisable(GL_SEPARABLE_2D);
    ONE_TEXEL(GL_COLOR_INDEX8_EXT, GL_COLOR_INDEX); /* paletted texture */
    ONE_TEXEL(GL_COLOR_INDEX8_EXT, GL_COLOR_INDEX);
    glEnable(GL_MINMAX); /* GL_MINMAX */
    glDisable(GL_MINMAX);
    void (*flush_raster)(void) = eglGetProcAddress("glFlushRasterSGIX");
    flush_raster();                                          /* glFlushRasterSGIX */
    glEnable(GL_SPRITE_SGIX);                                /* GL_SPRITE_SGIX */
    glColorTableEXT(T2D, GL_RGB8, 3, GREY8, BYTES(1, 2, 3)); /* glColorTable */
    while (glGetError()) continue;
}

APART listed(void) {
    glNewList(1, GL_COMPILE);
    ONE_TEXEL(GL_RGBA8, GL_CMYK_EXT); /* GL_CMYK_EXT */
    glPolygonOffsetEXT(1, 0);         /* GL_EXT_polygon_offset */
    glEndList();
    glCallList(1);
    glFinish();
}

APART drawing(void) {
    use_texture(1);
    define(T2D, 0, 1, 1, BYTES(9));
    glTexParameteri(T2D, GL_TEXTURE_MAG_FILTER, GL_FILTER4_SGIS);
    glRectf(-1, -1, 1, 1); /* filter4 */
    glFinish();
}

/* GLU makes both uploads from one place of its own. */
APART through_glu(void) {
    const GLubyte *zeros = BYTES(0, 0, 0, 0, 0);
    gluBuild2DMipmaps(T2D, GL_RGB2_EXT, 1, 1, GREY8, zeros);         /* GL_RGB2_EXT */
    gluBuild2DMipmaps(T2D, GL_DUAL_ALPHA8_SGIS, 1, 1, GREY8, zeros); /* texture select */
    gluBuild2DMipmaps(T2D, 4, 1, 1, GL_CMYKA_EXT, GL_BYTE, zeros);   /* GL_CMYKA_EXT */
    glFinish();
}

/* The upload is still in the queue when the process dies. */
APART crashing(void) {
    glTexImage2D(T2D, 0, GL_RGB8, 2, 1, 0, GL_422_EXT, GL_BYTE, "abcd"); /* GL_422_EXT */
    raise(SIGKILL);
    abort();
}

static void in_one_process(void) { direct(), listed(), drawing(), through_glu(); }

static void in_a_child(void) {
    if (!fork()) new_context(NO_CONTEXT), crashing();
    wait(NULL);
}

static void everywhere(void) { in_one_process(), in_a_child(); }

/* The second is likely to get the addresses of the first. */
static void plugins(void) {
    for (int i = 0; i < 2; i++) {
        void *plugin = dlopen(i ? "./second.so" : "./first.so", RTLD_NOW);
        CHECK(plugin && !chdir("/"));
        ((void (*)(GLenum))dlsym(plugin, "start"))(i ? GL_HISTOGRAM : GL_MINMAX);
        CHECK(!dlclose(plugin) && !chdir(getenv("PLUGINS")));
    }
}

SCENARIO_MAIN(SCENARIO(everywhere), SCENARIO(direct), SCENARIO(plugins))
