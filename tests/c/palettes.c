/* Paletted textures: probing for them, and each way of drawing them. */
#include "scenario.h"

static void probe(GLenum format, int bits) {
    glTexImage2D(GL_PROXY_TEXTURE_2D, 0, format, 32, 16, 0, INDEX8, NULL);
    EQUAL(level_value(GL_PROXY_TEXTURE_2D, 0, GL_TEXTURE_INTERNAL_FORMAT), format);
    EQUAL(level_value(GL_PROXY_TEXTURE_2D, 0, GL_TEXTURE_INDEX_SIZE_EXT), bits);
}

static void proxies(void) {
    probe(GL_COLOR_INDEX4_EXT, 4);
    glTexImage2D(GL_PROXY_TEXTURE_2D, 0, GL_RGBA8, 8, 8, 0, GREY8, NULL);
    EQUAL(level_value(GL_PROXY_TEXTURE_2D, 0, GL_TEXTURE_INTERNAL_FORMAT), GL_RGBA8);
    EQUAL(level_value(GL_PROXY_TEXTURE_2D, 0, GL_TEXTURE_INDEX_SIZE_EXT), 0);
    glNewList(1, GL_COMPILE); /* proxy calls run at once (GL 2.1, 5.4) */
    probe(GL_COLOR_INDEX8_EXT, 8);
    glEndList();
    EQUAL(level_value(T2D, 0, GL_TEXTURE_WIDTH), 0);

    new_context(first_context); /* proxies are not shared */
    EQUAL(level_value(GL_PROXY_TEXTURE_2D, 0, GL_TEXTURE_WIDTH), 0);
    EQUAL(level_value(GL_PROXY_TEXTURE_2D, 0, GL_TEXTURE_INDEX_SIZE_EXT), 0);
}

static void suggested_format(void) {
    glTexImage2D(GL_PROXY_TEXTURE_2D, 0, GL_COLOR_INDEX, 2, 1, 0, INDEX8, NULL);
    GLint format = level_value(GL_PROXY_TEXTURE_2D, 0, GL_TEXTURE_INTERNAL_FORMAT);
    EQUAL(format, GL_COLOR_INDEX8_EXT);
    EQUAL(level_value(GL_PROXY_TEXTURE_2D, 0, GL_TEXTURE_INDEX_SIZE_EXT), 8);
    use_texture(1);
    glTexImage2D(T2D, 0, format, 2, 1, 0, INDEX8, BYTES(1, 0));
    grey_palette(T2D, 30, 60);
    EXPECT(drawn(), 60, 60, 30, 30);
}

/* No specification promises this, but old drivers did it and programs rely on it. */
static void unsized_format(void) {
    GLubyte ramp[256];
    for (int i = 0; i < 256; i++) ramp[i] = 255 - i;
    use_texture(1);
    glTexImage2D(T2D, 0, GL_COLOR_INDEX, 4, 1, 0, INDEX8, BYTES(0, 20, 130, 255));
    glColorTableEXT(T2D, GL_RGB, 256, GREY8, ramp);
    EXPECT(drawn(), 255, 235, 125, 0);
    glTexSubImage2D(T2D, 0, 1, 0, 1, 1, INDEX8, BYTES(200));
    EXPECT(drawn(), 255, 55, 125, 0);
    EQUAL(level_value(T2D, 0, GL_TEXTURE_INDEX_SIZE_EXT), 8);
}

static void lookup(void) {
    use_texture(1);
    define_indices(2, 1, BYTES(0, 2));
    EXPECT(drawn(), 255, 255, 255, 255); /* no palette yet */
    glColorTableEXT(T2D, GL_RGB8, 4, GREY8, BYTES(40, 255, 120, 255));
    glTexParameteri(T2D, GL_TEXTURE_MAG_FILTER, GL_LINEAR); /* of colours, not of indices */
    EXPECT(drawn(), 60, 60, 100, 100);
    glColorSubTableEXT(T2D, 2, 1, GREY8, BYTES(200));
    EXPECT(reds(T2D), 40, 200);
    GLubyte found[4];
    glGetTexImage(T2D, 0, INDEX8, found);
    CHECK(found[0] == 0 && found[1] == 2);
    glGetColorTableEXT(T2D, GL_RED, GL_UNSIGNED_BYTE, found);
    EXPECT(found, 40, 255, 200, 255);

    /* The palette's format picks the texture function: alpha alone leaves the colour. */
    glColor3ub(90, 0, 0);
    glTexEnvi(GL_TEXTURE_ENV, GL_TEXTURE_ENV_MODE, GL_REPLACE);
    glColorTableEXT(T2D, GL_ALPHA8, 1, GL_ALPHA, GL_UNSIGNED_BYTE, BYTES(200));
    EXPECT(drawn(), 90, 90, 90, 90);
}

/* Nothing is read until the end, so each draw alone must bring the texture up to date. */
static void changes_between_draws(void) {
    use_paletted(2, 0, 200);
    use_paletted(1, 10, 20);
    column(0);
    grey_palette(T2D, 50, 60);
    column(1);
    glTexSubImage2D(T2D, 0, 1, 0, 1, 1, INDEX8, BYTES(0));
    column(2);
    glBindTexture(T2D, 2);
    column(3);
    grey_palette(T2D, 0, 0);
    EXPECT(bottom_row(), 10, 50, 50, 200);

    glEnable(SHARED_PALETTE);
    for (int x = 0; x < 4; x++) {
        glBindTexture(T2D, 1 + x / 2);
        grey_palette(SHARED_PALETTE, x % 2 ? 100 : 30, x % 2 ? 160 : 230);
        column(x);
    }
    EXPECT(bottom_row(), 30, 100, 230, 160);
    glPushAttrib(GL_ENABLE_BIT | GL_TEXTURE_BIT);
    glDisable(SHARED_PALETTE);
    glBindTexture(T2D, 1);
    EXPECT(drawn(), 50, 50, 50, 50);
    glPopAttrib();
    EXPECT(drawn(), 100, 100, 160, 160);
}

static void draw_arrays(int way) {
    static const GLubyte order[] = {0, 1, 2, 3};
    static const GLint first = 0, count = 4;
    switch (way) {
    case 0:
        return glDrawArrays(GL_QUADS, 0, 4);
    case 1:
        return glDrawArraysEXT(GL_QUADS, 0, 4);
    case 2:
        return glDrawElements(GL_QUADS, 4, GL_UNSIGNED_BYTE, order);
    case 3:
        return glDrawRangeElements(GL_QUADS, 0, 3, 4, GL_UNSIGNED_BYTE, order);
    case 4:
        return glMultiDrawArrays(GL_QUADS, &first, &count, 1);
    case 5:
        return glDrawArraysInstanced(GL_QUADS, 0, 4, 1);
    case 6:
        return glDrawElementsBaseVertex(GL_QUADS, 4, GL_UNSIGNED_BYTE, order, 0);
    default:
        glBegin(GL_QUADS);
        for (int i = 0; i < 4; i++) glArrayElement(i);
        glEnd();
    }
}

static void vertex_arrays(void) {
    static const GLfloat corners[] = {0, 0, -1, -1, 0, 1, 0, 1,  -1, 0,
                                      1, 1, 1,  1,  0, 0, 1, -1, 1,  0};
    glInterleavedArrays(GL_T2F_V3F, 0, corners);
    use_paletted(1, 0, 0);
    for (int way = 0; way < 8; way++) {
        GLubyte grey = 20 + 20 * way;
        grey_palette(T2D, grey, 250);
        draw_arrays(way);
        LABELLED(way, EXPECT(bottom_row(), grey, grey, 250, 250));
    }
    grey_palette(T2D, 5, 250);
    glTexCoord2f(0, 0);
    glRectf(-1, -1, 1, 1);
    EXPECT(bottom_row(), 5, 5, 5, 5);
}

static void multitexture(void) {
    use_paletted(1, 10, 40);
    glActiveTextureARB(GL_TEXTURE1);
    use_paletted(2, 100, 200);
    glTexEnvi(GL_TEXTURE_ENV, GL_TEXTURE_ENV_MODE, GL_ADD);
    glMultiTexCoord2f(GL_TEXTURE1, 0.75, 0.5);
    EXPECT(drawn(), 210, 210, 240, 240);
    grey_palette(T2D, 0, 150);
    glActiveTexture(GL_TEXTURE5); /* the active unit is neither of those that draw */
    EXPECT(drawn(), 160, 160, 190, 190);
    grey_palette(SHARED_PALETTE, 20, 90);
    glEnable(SHARED_PALETTE);
    EXPECT(drawn(), 110, 110, 180, 180);
    glActiveTexture(GL_TEXTURE1);
    glTexEnvi(GL_TEXTURE_ENV, GL_TEXTURE_ENV_MODE, GL_COMBINE);
    glTexEnvi(GL_TEXTURE_ENV, GL_COMBINE_RGB, GL_SUBTRACT);
    EXPECT(drawn(), 70, 70, 0, 0);
}

/* A shader samples what is bound, though no target is enabled. */
static void own_shader(void) {
    const char *source = "uniform sampler2D image; void main() {"
                         "gl_FragColor = 0.5 * texture2D(image, gl_TexCoord[0].st); }";
    GLuint shader = glCreateShader(GL_FRAGMENT_SHADER), program = glCreateProgram();
    glShaderSource(shader, 1, &source, NULL);
    glCompileShader(shader);
    glAttachShader(program, shader);
    glLinkProgram(program);
    glUseProgram(program);
    glUniform1i(glGetUniformLocation(program, "image"), 11);
    glActiveTexture(GL_TEXTURE11);
    glBindTexture(T2D, 1);
    glTexParameteri(T2D, GL_TEXTURE_MIN_FILTER, GL_NEAREST);
    glTexParameteri(T2D, GL_TEXTURE_MAG_FILTER, GL_NEAREST);
    define_indices(2, 1, BYTES(0, 1));
    grey_palette(T2D, 100, 200);
    glActiveTexture(GL_TEXTURE0);
    EXPECT(drawn(), 50, 50, 100, 100);
    grey_palette(SHARED_PALETTE, 240, 20);
    glEnable(SHARED_PALETTE);
    EXPECT(drawn(), 120, 120, 10, 10);
    EQUAL(integer(GL_CURRENT_PROGRAM), program);
}

static void other_targets(void) {
    glTexParameteri(GL_TEXTURE_1D, GL_TEXTURE_MIN_FILTER, GL_NEAREST);
    glTexImage1D(GL_TEXTURE_1D, 0, GL_COLOR_INDEX8_EXT, 4, 0, INDEX8, BYTES(0, 1, 1, 0));
    grey_palette(GL_TEXTURE_1D, 30, 60);
    glEnable(GL_TEXTURE_1D);
    EXPECT(drawn(), 30, 60, 60, 30);
    glTexParameteri(GL_TEXTURE_3D, GL_TEXTURE_MIN_FILTER, GL_NEAREST);
    glTexImage3D(GL_TEXTURE_3D, 0, GL_COLOR_INDEX8_EXT, 4, 1, 1, 0, INDEX8, BYTES(1, 1, 0, 1));
    grey_palette(GL_TEXTURE_3D, 90, 120);
    glEnable(GL_TEXTURE_3D);
    EXPECT(drawn(), 120, 120, 90, 120);
}

static void parts_of_a_palette(void) {
    use_paletted(1, 70, 140);
    for (GLubyte grey = 10; grey <= 30; grey += 10) {
        glColorSubTableEXT(T2D, 0, 1, GREY8, &grey);
        glColorSubTableEXT(T2D, 0, 1, GREY8, &grey);
        glColorSubTableEXT(T2D, 1, 1, GREY8, &grey);
        EXPECT(drawn(), grey, grey, grey, grey);
        glColorSubTableEXT(T2D, 0, 2, GREY8, BYTES(200, 100));
        EXPECT(drawn(), 200, 200, 100, 100);
    }
    grey_palette(T2D, 200, 100);
    glPixelTransferf(GL_RED_SCALE, 0.5f);
    grey_palette(T2D, 200, 100);
    glPixelTransferf(GL_RED_SCALE, 1);
    EXPECT(drawn(), 100, 100, 50, 50);
}

static void errors_after_each_level(void) {
    for (GLuint name = 1; name <= 3; name++) {
        use_texture(name);
        REFUSED(GL_NO_ERROR, define_indices(2, 1, BYTES(0, 1)));
        REFUSED(GL_INVALID_VALUE,
                glTexImage2D(T2D, 0, GL_COLOR_INDEX8_EXT, 2, 1, 2, INDEX8, BYTES(0, 1)));
    }
    use_texture(4);
    glTexStorage2D(T2D, 1, GL_RGB8, 2, 1);
    REFUSED(GL_INVALID_OPERATION, define_indices(2, 1, BYTES(0, 1)));
}

static void shared_palette_before_a_pop(void) {
    use_paletted(1, 0, 0);
    glEnable(SHARED_PALETTE);
    grey_palette(SHARED_PALETTE, 1, 2);
    glPixelTransferf(GL_POST_COLOR_MATRIX_RED_SCALE, 0.5f);
    glPushAttrib(GL_PIXEL_MODE_BIT);
    glPixelTransferf(GL_POST_COLOR_MATRIX_RED_SCALE, 1);
    grey_palette(SHARED_PALETTE, 100, 200);
    glPopAttrib();
    glPixelTransferf(GL_POST_COLOR_MATRIX_RED_SCALE, 1);
    EXPECT(drawn(), 100, 100, 200, 200);
}

static void ibm_draw_calls(void) {
    use_paletted(1, 70, 140);
    glVertexPointer(2, GL_FLOAT, 0, FLOATS(-1, -1, 1, -1, 1, 1, -1, 1));
    glEnableClientState(GL_VERTEX_ARRAY);
    PFNGLMULTIMODEDRAWARRAYSIBMPROC draw = (void *)eglGetProcAddress("glMultiModeDrawArraysIBM");
    draw((GLenum[]){GL_QUADS}, (GLint[]){0}, (GLsizei[]){4}, 1, 4);
    EXPECT(bottom_row(), 70);
}

static void texture_table_is_popped(void) {
    const GLenum table = GL_TEXTURE_COLOR_TABLE_SGI;
    use_texture(1);
    define(T2D, 0, 2, 1, BYTES(0, 255));
    glEnable(table);
    glPushAttrib(GL_TEXTURE_BIT);
    grey_palette(table, 30, 60);
    glPushAttrib(GL_TEXTURE_BIT);
    glColorSubTable(table, 1, 1, GREY8, BYTES(90));
    EXPECT(drawn(), 30, 30, 90, 90);
    glActiveTexture(GL_TEXTURE1);
    grey_palette(table, 1, 2);
    glPopAttrib();
    EXPECT(drawn(), 30, 30, 60, 60);

    GLint width = -1;
    glActiveTexture(GL_TEXTURE1);
    glGetColorTableParameteriv(table, GL_COLOR_TABLE_WIDTH, &width);
    EQUAL(width, 0);
    glActiveTexture(GL_TEXTURE0);
    glPushAttrib(GL_PIXEL_MODE_BIT); /* which does not save it */
    grey_palette(table, 120, 150);
    glPopAttrib();
    EXPECT(drawn(), 120, 120, 150, 150);
    glActiveTexture(GL_TEXTURE1);
    glPopAttrib();
    EXPECT(drawn(), 0, 0, 255, 255);
}

SCENARIO_MAIN(SCENARIO(texture_table_is_popped), SCENARIO(parts_of_a_palette),
              SCENARIO(errors_after_each_level), SCENARIO(shared_palette_before_a_pop),
              SCENARIO(ibm_draw_calls), SCENARIO(proxies), SCENARIO(suggested_format),
              SCENARIO(unsized_format), SCENARIO(lookup), SCENARIO(changes_between_draws),
              SCENARIO(vertex_arrays), SCENARIO(multitexture), SCENARIO(own_shader),
              SCENARIO(other_targets))
