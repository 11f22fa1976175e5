/* What the demos share. Build and run one like this:
 *
 *     cc palette_cycling.c -o palette_cycling $(gltex-vk link-flags) -lglut -lGL -lm
 *     gltex-vk run -- ./palette_cycling
 *
 * Given a file name, a demo saves its fourth frame there as a PPM and stops. Escape quits.
 */
#define GL_GLEXT_PROTOTYPES
#include <GL/glut.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

static int frame_number;
static const char *snapshot_name;

static void expect_extension(const char *name) {
    if (!glutExtensionSupported(name))
        fprintf(stderr, "Warning: %s is not supported, so the picture will be wrong.\n", name);
}

static inline void draw_quad(float left, float bottom, float right, float top, float extent) {
    glBegin(GL_QUADS);
    glTexCoord2f(0, 0);
    glVertex2f(left, bottom);
    glTexCoord2f(extent, 0);
    glVertex2f(right, bottom);
    glTexCoord2f(extent, extent);
    glVertex2f(right, top);
    glTexCoord2f(0, extent);
    glVertex2f(left, top);
    glEnd();
}

static void save_snapshot(void) {
    int width = glutGet(GLUT_WINDOW_WIDTH), height = glutGet(GLUT_WINDOW_HEIGHT), y;
    GLubyte *row = malloc(3 * width + 4);
    FILE *file = fopen(snapshot_name, "wb");

    if (!file) {
        perror(snapshot_name);
        exit(1);
    }
    fprintf(file, "P6 %d %d 255\n", width, height);
    for (y = height - 1; y >= 0; y--) {
        glReadPixels(0, y, width, 1, GL_RGB, GL_UNSIGNED_BYTE, row);
        fwrite(row, 3, width, file);
    }
    exit(fclose(file) != 0 || glGetError() != GL_NO_ERROR);
}

static void finish_frame(void) {
    if (snapshot_name && frame_number == 3) save_snapshot();
    frame_number++;
    glutSwapBuffers();
}

static void tick(int unused) {
    glutPostRedisplay();
    glutTimerFunc(33, tick, unused);
}

static void key(unsigned char code, int x, int y) {
    if (code == 27) exit(0);
}

static void open_window(int argc, char **argv, int width, int height, void (*display)(void)) {
    glutInit(&argc, argv);
    snapshot_name = argc > 1 ? argv[1] : NULL;
    glutInitDisplayMode(GLUT_RGB | GLUT_DOUBLE | GLUT_DEPTH);
    glutInitWindowSize(width, height);
    glutCreateWindow(argv[0]);
    glutDisplayFunc(display);
    glutKeyboardFunc(key);
    glutTimerFunc(33, tick, 0);
    glEnable(GL_TEXTURE_2D);
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MIN_FILTER, GL_LINEAR);
}
