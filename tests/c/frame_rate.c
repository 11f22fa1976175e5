/* Draws N frames with nothing legacy in them, and prints the frames per second.
 * It is heavy on the calls that gltex-vk intercepts, and light on pixels. */
#include <GL/glut.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

static GLubyte texels[64][64][4];

static double now(void) {
    struct timespec time;
    clock_gettime(CLOCK_MONOTONIC, &time);
    return time.tv_sec + time.tv_nsec * 1e-9;
}

static void draw_frame(void) {
    glClear(GL_COLOR_BUFFER_BIT);
    glTexSubImage2D(GL_TEXTURE_2D, 0, 0, 0, 64, 64, GL_RGBA, GL_UNSIGNED_BYTE, texels);
    for (int i = 0; i < 500; i++) {
        glBindTexture(GL_TEXTURE_2D, 1);
        glEnable(GL_TEXTURE_2D);
        glPushMatrix();
        glTranslatef(i % 25 / 12.5 - 1, i / 25 / 10.0 - 1, 0);
        glBegin(GL_TRIANGLES);
        glTexCoord2f(0, 0), glVertex2f(0, 0);
        glTexCoord2f(1, 0), glVertex2f(0.07, 0);
        glTexCoord2f(0, 1), glVertex2f(0, 0.09);
        glEnd();
        glPopMatrix();
    }
    if (glGetError()) exit(1);
    glutSwapBuffers();
}

int main(int argc, char **argv) {
    glutInit(&argc, argv);
    glutInitDisplayMode(GLUT_RGB | GLUT_DOUBLE);
    glutInitWindowSize(256, 256);
    glutCreateWindow("frame rate");
    glBindTexture(GL_TEXTURE_2D, 1);
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MIN_FILTER, GL_LINEAR);
    glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA8, 64, 64, 0, GL_RGBA, GL_UNSIGNED_BYTE, texels);
    int frames = argc > 1 ? atoi(argv[1]) : 300;
    draw_frame(); /* the driver compiles its shaders in the first one */
    double start = now();
    for (int i = 1; i < frames; i++) draw_frame();
    glFinish();
    printf("%f\n", (frames - 1) / (now() - start));
    return 0;
}
