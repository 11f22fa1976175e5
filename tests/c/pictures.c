/* One converted texture of each kind. tests/run/test_pictures.py knows them by their names. */
#include "scenario.h"

#include <signal.h>

#define SHORTS(...) ((const GLushort[]){__VA_ARGS__})

static void image(GLuint name, GLenum internal, GLenum format, GLenum type, const void *texels) {
    use_texture(name);
    glTexImage2D(T2D, 0, internal, 1, 2, 0, format, type, texels);
}

static void formats(void) {
    const GLubyte *colors = BYTES(1, 2, 3, 4, 5, 6, 7, 8);
    image(1, GL_RGBA8, GL_ABGR_EXT, GL_UNSIGNED_BYTE, colors);
    image(2, GL_RGB8, GL_RGBA, GL_UNSIGNED_BYTE, colors);
    image(3, GL_LUMINANCE8, GL_RGBA, GL_UNSIGNED_BYTE, colors);
    image(4, GL_ALPHA8, GL_RGBA, GL_UNSIGNED_BYTE, colors);
    image(5, GL_LUMINANCE8_ALPHA8, GL_RGBA, GL_UNSIGNED_BYTE, colors);
    image(6, GL_RG8, GL_RGBA, GL_UNSIGNED_BYTE, colors);
    image(7, GL_RGB16, GL_RGB, GL_UNSIGNED_SHORT, SHORTS(1, 2, 3, 400, 500, 60000));
    image(8, GL_DEPTH_COMPONENT16, GL_DEPTH_COMPONENT, GL_UNSIGNED_SHORT, SHORTS(300, 40000));
    image(9, GL_LUMINANCE32F_ARB, GL_LUMINANCE, GL_FLOAT, FLOATS(-1, 2));
    /* None of these is a new picture. */
    image(99, GL_RGB8, GL_RGB, GL_UNSIGNED_BYTE, BYTES(1, 2, 3, 5, 6, 7));
    image(99, GL_RGB8, GL_RGB, GL_UNSIGNED_BYTE, NULL);
    define(T2D, 1, 1, 1, BYTES(77));
}

static void shapes(void) {
    glBindTexture(GL_TEXTURE_1D, 10);
    glTexImage1D(GL_TEXTURE_1D, 0, GL_LUMINANCE8, 2, 0, GREY8, BYTES(10, 11));
    glBindTexture(GL_TEXTURE_3D, 11);
    glTexImage3D(GL_TEXTURE_3D, 0, GL_LUMINANCE8, 1, 2, 2, 0, GREY8, BYTES(1, 2, 3, 4));
    glBindTexture(GL_TEXTURE_CUBE_MAP, 12);
    glTexImage2D(GL_TEXTURE_CUBE_MAP_NEGATIVE_Y, 0, GL_LUMINANCE8, 1, 1, 0, GREY8, BYTES(12));
    use_texture(13);
    glTexImage2D(T2D, 0, GL_LUMINANCE8, 3, 3, 1, GREY8, BYTES(1, 2, 3, 4, 5, 6, 7, 8, 9));
    update(0, 0, 1, 1, BYTES(50));
    use_texture(14);
    glTexImage2D(T2D, 0, GL_LUMINANCE8, 4, 4, 0, GREY8, NULL);
    update(1, 1, 2, 1, BYTES(14, 15));
}

static void palettes(void) {
    use_paletted(15, 30, 60);
    drawn();
    grey_palette(T2D, 70, 80);
    drawn();
    glTexSubImage2D(T2D, 0, 0, 0, 1, 1, INDEX8, BYTES(1));
    EXPECT(drawn(), 80, 80, 80, 80);
}

static void refused_update(void) { glTexSubImage2D(T2D, 0, 9, 9, 1, 1, INDEX8, BYTES(1)); }

static void one_of_two_drawn(void) {
    use_paletted(1, 10, 20);
    use_paletted(2, 30, 40);
    refused_update();
    CHECK(glGetError() == GL_INVALID_VALUE);
    drawn();
}

static void video(void) {
    use_texture(16);
    glTexImage2D(T2D, 0, GL_LUMINANCE8, 1, 4, 0, GREY8, NULL);
    glEnable(GL_INTERLACE_SGIX);
    update(0, 0, 1, 2, BYTES(1, 3)), update(0, 1, 1, 2, BYTES(2, 4));
    update(0, 1, 1, 2, BYTES(6, 8)), drawn(), update(0, 0, 1, 2, BYTES(5, 7));
    EXPECT(reds(T2D), 5, 6, 7, 8);
    use_texture(17);
    glTexImage2D(T2D, 0, GL_LUMINANCE8, 1, 2, 0, GREY8, BYTES(21, 23));
    update(0, 1, 1, 1, BYTES(22));
    update(0, 0, 1, 2, BYTES(31, 33)); /* its other field never comes */
}

static void each_kind_then_crashes(void) {
    formats(), shapes(), palettes(), video();
    if (!failures) raise(SIGKILL);
}

static void many(void) {
    for (int i = 0; i < 300; i++) define(T2D, 0, 2, 1, BYTES(i % 256, i / 256));
    EXPECT(reds(T2D), 43, 1);
}

SCENARIO_MAIN(SCENARIO(each_kind_then_crashes), SCENARIO(many), SCENARIO(palettes),
              SCENARIO(one_of_two_drawn))
