/* Video as a texture: two 4:2:2 fields a frame, woven by SGIX_interlace. */
#include "irix_demo.h"

#define SIZE 256

static GLubyte field[SIZE / 2][SIZE][2];

/* Colour bars, and a white block that moves between one field and the next. */
static void capture_field(int time) {
    static const GLubyte bars[4][3] = {/* Cb, Y, Cr of red, green, blue and black */
                                       {90, 81, 240},
                                       {54, 145, 34},
                                       {240, 41, 110},
                                       {128, 16, 128}};
    static const GLubyte white[3] = {128, 235, 128};
    int x, y, left = time * 16 % SIZE;

    for (y = 0; y < SIZE / 2; y++)
        for (x = 0; x < SIZE; x++) {
            int in_block = x >= left && x < left + 64 && y >= 48 && y < 80;
            const GLubyte *color = in_block ? white : bars[x / 64];
            field[y][x][0] = color[x % 2 * 2];
            field[y][x][1] = color[1];
        }
}

static void display(void) {
    int parity;

    glEnable(GL_INTERLACE_SGIX);
    for (parity = 0; parity < 2; parity++) {
        capture_field(2 * frame_number + parity);
        glTexSubImage2DEXT(GL_TEXTURE_2D, 0, 0, parity, SIZE, SIZE / 2, GL_YCRCB_422_SGIX,
                           GL_UNSIGNED_BYTE, field);
    }
    glDisable(GL_INTERLACE_SGIX);
    draw_quad(-1, -1, 1, 1, 1);
    finish_frame();
}

int main(int argc, char **argv) {
    open_window(argc, argv, SIZE, SIZE, display);
    expect_extension("GL_SGIX_interlace");
    expect_extension("GL_SGIX_ycrcb");
    glTexImage2D(GL_TEXTURE_2D, 0, GL_RGB8_EXT, SIZE, SIZE, 0, GL_RGB, GL_UNSIGNED_BYTE, NULL);
    glutMainLoop();
    return 0;
}
