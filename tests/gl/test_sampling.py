"""ctx.sample: ordinary filtering against what Mesa draws, SGI filters against their formulas."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from support import stages
from support.calls import *

from gltex_vk import GL
from gltex_vk.GL import *

WRAPS = (GL_REPEAT, GL_MIRRORED_REPEAT, GL_CLAMP, GL_CLAMP_TO_EDGE, GL_CLAMP_TO_BORDER)
MIP_FILTERS = range(GL_NEAREST_MIPMAP_NEAREST, GL_LINEAR_MIPMAP_LINEAR + 1)
# Target -> the size of level 0, and Mesa's way to sample it.
TARGETS = {
    GL_TEXTURE_1D: ((8,), "1D", "textureLod(t, c.x, c.w)"),
    T2D: ((8, 5), "2D", "textureLod(t, c.xy, c.w)"),
    GL_TEXTURE_3D: ((4, 8, 2), "3D", "textureLod(t, c.xyz, c.w)"),
    GL_TEXTURE_CUBE_MAP: ((4, 4), "Cube", "textureLod(t, c.xyz, c.w)"),
    GL_TEXTURE_1D_ARRAY: ((8, 3), "1DArray", "textureLod(t, c.xy, c.w)"),
    GL_TEXTURE_2D_ARRAY: ((4, 4, 3), "2DArray", "textureLod(t, c.xyz, c.w)"),
    GL_TEXTURE_RECTANGLE: ((3, 2), "2DRect", "texture(t, c.xy)"),
}


def set_parameters(parameters, target=T2D, gl=GL):
    for pname, value in parameters.items():
        gl.glTexParameterfv(target, pname, np.array(value, np.float32, ndmin=1))


def load_chain(gl, target, internal):
    rng, size = np.random.default_rng(7), list(TARGETS[target][0])
    axes = len(size) - (target in (GL_TEXTURE_1D_ARRAY, GL_TEXTURE_2D_ARRAY))
    call = (gl.glTexImage1D, gl.glTexImage2D, gl.glTexImage3D)[len(size) - 1]
    cube = target == GL_TEXTURE_CUBE_MAP
    gl.glBindTexture(target, gl.glGenTextures(1))
    for level in range(1 if target == GL_TEXTURE_RECTANGLE else max(size[:axes]).bit_length()):
        for face in (
            range(GL_TEXTURE_CUBE_MAP_POSITIVE_X, GL_PROXY_TEXTURE_CUBE_MAP) if cube else [target]
        ):
            call(face, level, internal, *size, 0, *RGBA8, noise(rng, *size))
        size[:axes] = [max(length // 2, 1) for length in size[:axes]]


def drawn_by_mesa(gl, target, points):
    """Draws one point for each sample into a float framebuffer."""
    from OpenGL.GL import shaders

    _, sampler, lookup = TARGETS[target]
    source = f"""#version 150 compatibility
        uniform sampler{sampler} t;
        void main() {{ vec4 c = gl_TexCoord[0]; gl_FragColor = {lookup}; }}"""
    gl.glUseProgram(shaders.compileProgram(shaders.compileShader(source, GL_FRAGMENT_SHADER)))
    gl.glBindFramebuffer(GL_FRAMEBUFFER, gl.glGenFramebuffers(1))
    gl.glBindRenderbuffer(GL_RENDERBUFFER, colors := gl.glGenRenderbuffers(1))
    gl.glRenderbufferStorage(GL_RENDERBUFFER, GL_RGBA32F, len(points), 1)
    gl.glFramebufferRenderbuffer(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, GL_RENDERBUFFER, colors)
    gl.glViewport(0, 0, len(points), 1)
    gl.glMatrixMode(GL_PROJECTION)
    gl.glLoadIdentity()
    gl.glBegin(GL_POINTS)
    for index, point in enumerate(points):
        gl.glTexCoord4f(*point)
        gl.glVertex2f((2 * index + 1) / len(points) - 1, 0)
    gl.glEnd()
    return gl.glReadPixels(0, 0, len(points), 1, GL_RGBA, GL_FLOAT).reshape(-1, 4)


def compare_with_mesa(ctx, mesa, rng, parameters, target=T2D, internal=GL_RGBA8):
    points = rng.uniform(-1.5, 2.5, (200, 4)).astype(np.float32)
    # Mesa switches to magnification at 0, where GL 2.1 sometimes does at 0.5.
    points[:, 3] = rng.choice([-1, 0, 0.7, 1, 1.3, 1.8, 2.4, 9], len(points))
    for gl in (GL, mesa):
        load_chain(gl, target, internal)
        set_parameters({GL_TEXTURE_BORDER_COLOR: (0.2, 0.4, 0.6, 0.8)} | parameters, target, gl)
    ours = ctx.sample(target, points[:, :3], points[:, 3])
    assert ours.dtype == np.float32 and ours.std(axis=0).max() > 0.03
    # Mesa blends with 8-bit weights.
    assert_allclose(ours, drawn_by_mesa(mesa, target, points), atol=3 / 255)


@pytest.mark.parametrize("wrap", WRAPS)
@pytest.mark.parametrize("filter", [GL_NEAREST, GL_LINEAR])
def test_wrap_modes(ctx, mesa, rng, wrap, filter):
    filters = {GL_TEXTURE_MIN_FILTER: filter, GL_TEXTURE_MAG_FILTER: filter}
    compare_with_mesa(ctx, mesa, rng, filters | {GL_TEXTURE_WRAP_S: wrap, GL_TEXTURE_WRAP_T: wrap})


@pytest.mark.parametrize("filter", MIP_FILTERS)
@pytest.mark.parametrize(
    "limits",
    [
        {},
        {GL_TEXTURE_BASE_LEVEL: 1, GL_TEXTURE_MAX_LEVEL: 2},
        {GL_TEXTURE_MIN_LOD: 0.8, GL_TEXTURE_MAX_LOD: 1.6},
    ],
)
def test_mipmap_filters_and_lod_limits(ctx, mesa, rng, filter, limits):
    compare_with_mesa(ctx, mesa, rng, {GL_TEXTURE_MIN_FILTER: filter} | limits)


@pytest.mark.parametrize("target", TARGETS)
def test_targets(ctx, mesa, rng, target):
    edge = {GL_TEXTURE_WRAP_S: GL_CLAMP_TO_EDGE, GL_TEXTURE_WRAP_T: GL_CLAMP_TO_EDGE}
    compare_with_mesa(ctx, mesa, rng, edge, target)


@pytest.mark.parametrize(
    "internal", [GL_ALPHA, GL_LUMINANCE, GL_LUMINANCE_ALPHA, GL_INTENSITY, GL_RG8]
)
def test_base_formats_expand_texels_and_border_colour(ctx, mesa, rng, internal):
    compare_with_mesa(ctx, mesa, rng, {GL_TEXTURE_WRAP_S: GL_CLAMP_TO_BORDER}, T2D, internal)


def grey(values, target=T2D, internal=GL_LUMINANCE16, **options):
    define(
        np.repeat(np.array(values, np.float32)[..., None], 4, axis=-1), internal, target, **options
    )


def test_an_incomplete_texture_is_opaque_black(ctx):
    grey([[0.6, 0.6]])
    assert ctx.sample(T2D, [[0.5, 0.5]]).tolist() == [[0, 0, 0, 1]]
    grey([[0.2]], level=1, internal=GL_LUMINANCE8)
    assert ctx.sample(T2D, [[0.5, 0.5]]).tolist() == [[0, 0, 0, 1]]
    grey([[0.2]], level=1)
    assert_allclose(
        ctx.sample(T2D, [[0.5, 0.5]] * 3, [0.5, 0.75, 1])[:, 0], [0.6, 0.3, 0.2], atol=1e-6
    )
    with pytest.raises(ValueError, match=r"^sample: coords has shape \(3, 1\)"):
        ctx.sample(T2D, [[0.5]] * 3)


@pytest.mark.parametrize(
    ("wrap", "expected"),
    [
        (GL_CLAMP, [0.5, 0.5, 0.8]),
        (GL_CLAMP_TO_BORDER, [0.8, 0.5, 1.0]),
        (GL_CLAMP_TO_EDGE, [0.2, 0.2, 0.6]),
        (GL_REPEAT, [0.4, 0.4, 0.4]),
    ],
)
def test_border_texels_replace_the_border_colour(ctx, wrap, expected):
    grey([0.8, 0.2, 0.6, 1.0], GL_TEXTURE_1D, border=1)
    set_parameters({GL_TEXTURE_MIN_FILTER: GL_LINEAR, GL_TEXTURE_WRAP_S: wrap}, GL_TEXTURE_1D)
    assert_allclose(ctx.sample(GL_TEXTURE_1D, [-3, 0, 7])[:, 0], expected, atol=1e-6)


def bilinear(texels, u, v):
    """Repeating, at texel coordinates."""
    (i, a), (j, b) = (np.divmod(coordinate - 0.5, 1) for coordinate in (u, v))
    corners = [
        (di, dj, (a if di else 1 - a) * (b if dj else 1 - b)) for di in (0, 1) for dj in (0, 1)
    ]
    height, width = texels.shape[:2]
    return sum(
        weight[:, None] * texels[(j.astype(int) + dj) % height, (i.astype(int) + di) % width]
        for di, dj, weight in corners
    )


def enhanced(rng, filter, names):
    """Random samples, their weight F, and which channels `filter` changes."""
    (s, t), lod = rng.random((2, 300), np.float32), rng.uniform(-5, 0, 300)
    set_parameters({GL_TEXTURE_MAG_FILTER: filter, GL_TEXTURE_MIN_FILTER: GL_LINEAR})
    channels = np.array([[1, 1, 1, 1], [0, 0, 0, 1], [1, 1, 1, 0]])[names.index(filter)]
    return s, t, lod, np.interp(lod, [-4, -1, 0], [0.9, 0.5, 0.1])[:, None] * channels


FUNCTION = [0, 0.1, -4, 0.9, -1, 0.5]
DETAIL = [GL_LINEAR_DETAIL_SGIS, GL_LINEAR_DETAIL_ALPHA_SGIS, GL_LINEAR_DETAIL_COLOR_SGIS]
SHARPEN = [GL_LINEAR_SHARPEN_SGIS, GL_LINEAR_SHARPEN_ALPHA_SGIS, GL_LINEAR_SHARPEN_COLOR_SGIS]


@pytest.mark.parametrize("filter", DETAIL)
@pytest.mark.parametrize("mode", [GL_ADD, GL_MODULATE])
def test_detail_texture(ctx, rng, filter, mode):
    base, detail = (
        define(noise(rng, 4, 8)),
        define(noise(rng, 8, 16), target=GL_DETAIL_TEXTURE_2D_SGIS),
    )
    glDetailTexFuncSGIS(T2D, 3, FUNCTION)
    set_parameters({GL_DETAIL_TEXTURE_LEVEL_SGIS: -2, GL_DETAIL_TEXTURE_MODE_SGIS: mode})
    s, t, lod, weight = enhanced(rng, filter, DETAIL)
    plain = bilinear(base / 255, s * 8, t * 4)
    added = weight * (2 * bilinear(detail / 255, s * 32, t * 16) - 1)
    expected = (plain + added if mode == GL_ADD else plain * (1 + added)).clip(0, 1)
    assert_allclose(ctx.sample(T2D, np.c_[s, t], lod), expected, atol=1e-4)
    assert_allclose(ctx.sample(T2D, np.c_[s, t], 0.1), plain, atol=1e-4)
    define(detail, GL_RGBA, GL_DETAIL_TEXTURE_2D_SGIS)  # no longer the format of the base
    assert_allclose(ctx.sample(T2D, np.c_[s, t], lod), plain, atol=1e-4)
    assert_allclose(glGetDetailTexFuncSGIS(T2D), FUNCTION, atol=1e-7)


@pytest.mark.parametrize("filter", SHARPEN)
def test_sharpen_texture(ctx, rng, filter):
    base = define(noise(rng, 4, 8))
    glSharpenTexFuncSGIS(T2D, 3, FUNCTION)
    s, t, lod, weight = enhanced(rng, filter, SHARPEN)
    plain = bilinear(base / 255, s * 8, t * 4)
    assert_allclose(ctx.sample(T2D, np.c_[s, t], lod), plain, atol=1e-4)
    coarse = bilinear(define(noise(rng, 2, 4), level=1) / 255, s * 4, t * 2)
    expected = ((1 + weight) * plain - weight * coarse).clip(0, 1)
    assert_allclose(ctx.sample(T2D, np.c_[s, t], lod), expected, atol=1e-4)
    assert glGetTexParameteriv(T2D, GL_SHARPEN_TEXTURE_FUNC_POINTS_SGIS) == 3


def test_scale_bias_and_then_the_units_colour_table(ctx, rng):
    values = rng.random((1, 64))
    grey(values)
    scale, bias = np.array([2, 1, 0.5, 0.25]), np.array([-0.5, 0, 0.25, 0])
    set_parameters({GL_TEXTURE_MIN_FILTER: GL_NEAREST, GL_TEXTURE_MAG_FILTER: GL_NEAREST})
    set_parameters(
        {GL_POST_TEXTURE_FILTER_SCALE_SGIX: scale, GL_POST_TEXTURE_FILTER_BIAS_SGIX: bias}
    )
    table = stages.color_table(rng, GL_TEXTURE_COLOR_TABLE_SGI, GL_RGB)
    coords = np.c_[(np.arange(64) + 0.5) / 64, np.zeros(64)]
    scaled = (read_floats()[0][:, [0, 0, 0, 3]] * scale + bias).clip(0, 1)
    stages.assert_matches(ctx.sample(T2D, coords) * 65535, table(scaled))
    glActiveTexture(GL_TEXTURE1)
    stages.assert_matches(ctx.sample(T2D, coords) * 65535, scaled)


def test_generate_mipmap_follows_every_change_to_the_base_level(ctx):
    glTexParameteri(T2D, GL_GENERATE_MIPMAP_SGIS, True)
    grey([[0, 0.2, 0.4, 0.6]], internal=GL_LUMINANCE8)
    assert read(level=1)[0, :, 0].tolist() == [26, 128]
    glTexSubImage2D(T2D, 0, 0, 0, 1, 1, *RGBA8, [255] * 4)
    assert read(level=2)[0, 0, 0] == 141
    glCopyTexSubImage2D(T2D, 0, 0, 0, 0, 0, 4, 1)
    glTexSubImage2D(T2D, 1, 0, 0, 1, 1, *RGBA8, [255] * 4)
    assert read(level=2)[0, 0, 0] == 0


def test_depth_textures_and_many_samples(ctx):
    glTexImage2D(T2D, 0, GL_DEPTH_COMPONENT16, 1, 1, 0, GL_DEPTH_COMPONENT, GL_FLOAT, [0.2])
    glTexParameteri(T2D, GL_DEPTH_TEXTURE_MODE, GL_ALPHA)
    colors = ctx.sample(T2D, np.full((300_000, 2), [np.nan, np.inf]))
    assert_allclose(colors, np.tile([0, 0, 0, 0.2], (300_000, 1)), atol=1e-6)
    assert ctx.sample(T2D, np.zeros((0, 2))).shape == (0, 4)
