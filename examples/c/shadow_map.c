/* A plate that shadows the ground, by SGIX_shadow: the scene's depth from the light is a texture,
 * and each point's own distance from the light is compared with it. The view is from above. */
#include "irix_demo.h"

#define SIDE 256

/* The light comes in slanting, as from far away. */
static void look_from_light(void) {
    const GLfloat slant = 0.5 + 0.3 * sin((frame_number - 3) * 0.05);
    const GLfloat shear[] = {1, 0, 0, 0, 0, 1, 0, 0, slant, 0.25, 1, 0, 0, 0, 0, 1};

    glOrtho(-1, 1, -1, 1, -1, 1);
    glMultMatrixf(shear);
}

static void draw_scene(void) {
    glColor3f(0.4, 0.8, 0.4);
    glRectf(-1, -1, 1, 1);
    glColor3f(1, 0.6, 0.2);
    glPushMatrix();
    glTranslatef(0, 0, 0.5);
    glRectf(-0.5, -0.5, 0.25, 0.25);
    glPopMatrix();
}

static void display(void) {
    glDisable(GL_TEXTURE_2D);
    glClear(GL_DEPTH_BUFFER_BIT);
    glMatrixMode(GL_PROJECTION);
    glLoadIdentity();
    look_from_light();
    glMatrixMode(GL_MODELVIEW);
    draw_scene();
    glCopyTexImage2D(GL_TEXTURE_2D, 0, GL_DEPTH_COMPONENT16_SGIX, 0, 0, SIDE, SIDE, 0);

    glMatrixMode(GL_TEXTURE);
    glLoadIdentity();
    glTranslatef(0.5, 0.5, 0.49); /* a little nearer, so that no surface shadows itself */
    glScalef(0.5, 0.5, 0.5);
    look_from_light();
    glMatrixMode(GL_PROJECTION);
    glLoadIdentity();
    glOrtho(-1, 1, -1, 1, -1, 1);
    glMatrixMode(GL_MODELVIEW);
    glEnable(GL_TEXTURE_2D);
    glClear(GL_DEPTH_BUFFER_BIT);
    draw_scene();
    finish_frame();
}

int main(int argc, char **argv) {
    static const GLfloat planes[4][4] = {{1, 0, 0, 0}, {0, 1, 0, 0}, {0, 0, 1, 0}, {0, 0, 0, 1}};
    int axis;

    open_window(argc, argv, SIDE, SIDE, display);
    expect_extension("GL_SGIX_shadow");
    expect_extension("GL_SGIX_shadow_ambient");
    for (axis = 0; axis < 4; axis++) {
        glTexGeni(GL_S + axis, GL_TEXTURE_GEN_MODE, GL_EYE_LINEAR);
        glTexGenfv(GL_S + axis, GL_EYE_PLANE, planes[axis]);
        glEnable(GL_TEXTURE_GEN_S + axis);
    }
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_COMPARE_SGIX, GL_TRUE);
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_COMPARE_OPERATOR_SGIX, GL_TEXTURE_LEQUAL_R_SGIX);
    glTexParameterf(GL_TEXTURE_2D, GL_SHADOW_AMBIENT_SGIX, 0.25);
    glEnable(GL_DEPTH_TEST);
    glutMainLoop();
    return 0;
}
