"""Every name in an extension string has its registry entry points, and has an effect."""

from xml.etree import ElementTree

import pytest
from support.calls import RGBA8, T2D, define, level_size, read, read_floats, refused

from gltex_vk import GL
from gltex_vk._spec.profiles import PROFILES
from gltex_vk.GL import *

REGISTRY = ElementTree.parse("/usr/share/khronos-api/gl.xml")
# These parts of two extensions concern drawing, which is not emulated.
DRAWING = ("glMultiTexCoord", "glClientActiveTexture", "glBlend")
TEXELS = [[[0, 0, 0, 255], [255, 102, 0, 255]]]


def unpacks(format, type, elements, texel):
    def probe(ctx):
        glTexImage2D(T2D, 0, GL_RGBA, 1, 1, 0, format, type, elements)
        return read().ravel().tolist() == texel

    return probe


def holds(target, internal=GL_RGBA, shape=(1, 1)):
    def probe(ctx):
        call = glTexImage3DEXT if len(shape) == 3 else glTexImage2D
        call(target, 0, internal, *shape, 0, *RGBA8, b"\x33" * 64)
        return (read(target)[..., 0] == 0x33).all()

    return probe


def samples(red, s=0.25, lod=0, then=None, **parameters):
    def probe(ctx):
        define(TEXELS)
        glTexParameteri(T2D, GL_TEXTURE_MIN_FILTER, GL_LINEAR)
        for name, value in parameters.items():
            glTexParameterfv(T2D, getattr(GL, "GL_" + name), value)
        if then:
            then()
        return ctx.sample(T2D, [[s, 0.5, 0.5]], lod)[0, 0] == pytest.approx(red, abs=0.003)

    return probe


def loads(reds, *steps):
    """After `steps`, uploading TEXELS gives these reds."""

    def probe(ctx):
        for call, *arguments in steps:
            call(*arguments)
        define(TEXELS)
        return read()[..., 0].ravel().tolist() == reds

    return probe


def inverting(target):
    return (glColorTableSGI, target, GL_RGB, 2, GL_RED, GL_FLOAT, [1, 0]), (glEnable, target)


def second_level():
    define([[[102] * 4]], level=1)


def biased_unit():
    second_level()
    glTexEnvf(GL_TEXTURE_FILTER_CONTROL_EXT, GL_TEXTURE_LOD_BIAS_EXT, 1)


def table_after_filtering():
    for call, *arguments in inverting(GL_TEXTURE_COLOR_TABLE_SGI):
        call(*arguments)


def paletted(target):
    def probe(ctx):
        glTexImage2D(T2D, 0, GL_COLOR_INDEX8_EXT, 1, 1, 0, GL_COLOR_INDEX, GL_BYTE, [1])
        glColorTableEXT(target, GL_RGB, 2, GL_RED, GL_FLOAT, [0, 0.2])
        (glDisable if target == T2D else glEnable)(GL_SHARED_TEXTURE_PALETTE_EXT)
        return read()[0, 0, 0] == 51

    return probe


def copies(ctx, cap=None):
    ctx.load_framebuffer([[[1] * 4], [[2] * 4], [[3] * 4]])
    if cap:
        glEnable(cap)
    glCopyTexImage2DEXT(T2D, 0, GL_RGBA, 0, 0, 1, 2, 0)
    return read()[:, 0, 0].tolist() == [1, 3 if cap else 2]


def sub_image(ctx):
    define(TEXELS)
    glTexSubImage2DEXT(T2D, 0, 1, 0, 1, 1, *RGBA8, [7] * 4)
    return read()[0, :, 0].tolist() == [0, 7]


def objects(ctx):
    define(TEXELS)
    glBindTextureEXT(T2D, glGenTexturesEXT(1))
    return level_size() == (0, 0, 0)


def units(ctx):
    glBindTexture(T2D, 1)
    glActiveTextureARB(GL_TEXTURE1_ARB)
    return glGetIntegerv(GL_TEXTURE_BINDING_2D) == 0


def buffers(ctx):
    glBindBuffer(GL_PIXEL_UNPACK_BUFFER, 1)
    glBufferData(GL_PIXEL_UNPACK_BUFFER, bytes(range(8)), GL_STATIC_DRAW)
    mapped = glMapBufferRange(GL_PIXEL_UNPACK_BUFFER, 4, 4, GL_MAP_READ_BIT)
    glUnmapBuffer(GL_PIXEL_UNPACK_BUFFER)
    return mapped and unpacks(*RGBA8, 4, [4, 5, 6, 7])(ctx)


def storage(ctx):
    glBindTexture(T2D, 1)
    glTexStorage2D(T2D, 2, GL_RGBA8, 4, 4)
    return level_size(level=1) == (1, 2, 2)


def histogram(ctx):
    glHistogramEXT(GL_HISTOGRAM, 2, GL_RGB, False)
    glEnable(GL_HISTOGRAM)
    glReadPixels(0, 0, 3, 1, *RGBA8)
    return glGetHistogramEXT(GL_HISTOGRAM, False, GL_RED, GL_INT).tolist() == [3, 0]


def convolves(mode, reds):
    def probe(ctx):
        ctx.load_framebuffer(TEXELS)
        glConvolutionFilter2DEXT(GL_CONVOLUTION_2D, GL_RGB, 2, 1, GL_RED, GL_FLOAT, [1, 0.2])
        glConvolutionParameteriEXT(GL_CONVOLUTION_2D, GL_CONVOLUTION_BORDER_MODE, mode)
        glEnable(GL_CONVOLUTION_2D)
        return list(glReadPixels(0, 0, 2, 1, GL_RED, GL_UNSIGNED_BYTE)) == reds

    return probe


def depth(ctx):
    glTexImage2D(T2D, 0, GL_DEPTH_COMPONENT16_ARB, 1, 1, 0, GL_DEPTH_COMPONENT, GL_FLOAT, [1])
    return ctx.sample(T2D, [[0, 0]]).tolist() == [[1, 1, 1, 1]]


def floats(ctx):
    define([[[-3.0] * 4]], GL_LUMINANCE16F_ARB)
    return read_floats()[0, 0, 0] == -3


def subsampled(ctx):
    glPixelStorei(GL_UNPACK_SUBSAMPLE_RATE_SGIX, GL_PIXEL_SUBSAMPLE_2424_SGIX)
    glTexImage2D(T2D, 0, GL_RGB, 2, 1, 0, GL_RGB, GL_UNSIGNED_BYTE, [1, 2, 3, 4])
    return read()[0, 1].tolist() == [1, 4, 3, 255]


def odd_pixel(format, texel, *modes):
    def probe(ctx):
        for mode in modes:
            glPixelStorei(*mode)
        glTexImage2D(T2D, 0, GL_RGB, 4, 1, 0, format, GL_UNSIGNED_BYTE, [1, 2, 3, 4, 5, 6, 7, 8])
        return read()[0, 1, :3].tolist() == texel

    return probe


def timer(ctx):
    glQueryCounter(1, GL_TIMESTAMP)
    return glGetQueryObjectui64v(1, GL_QUERY_RESULT) > 0


def mipmapped():
    glTexSubImage2D(T2D, 0, 0, 0, 2, 1, *RGBA8, TEXELS)


def detail():
    define([[[255] * 4]], target=GL_DETAIL_TEXTURE_2D_SGIS)


def four_d(ctx):
    glTexImage4DSGIS(GL_TEXTURE_4D_SGIS, 0, GL_RGB, 1, 1, 1, 2, 0, *RGBA8, TEXELS)
    return ctx.sample(GL_TEXTURE_4D_SGIS, [[0, 0, 0, 0.75]])[0, 0] == 1


def shadowed():
    glTexImage2D(T2D, 0, GL_DEPTH_COMPONENT16_SGIX, 1, 1, 0, GL_DEPTH_COMPONENT, GL_FLOAT, [0.4])


def clipped():
    for level in (1, 2):
        define([[[102] * 4] * (3 - level)], level=level)


def keeps(setter, getter, value):
    def probe(ctx):
        setter(value)
        return (getter() == value).all()

    return probe


NEAREST_LEVEL = {"TEXTURE_MIN_FILTER": GL_NEAREST_MIPMAP_NEAREST}
PROBES = {
    "ARB_depth_texture": depth,
    "ARB_half_float_pixel": unpacks(GL_RED, GL_HALF_FLOAT_ARB, [0.2], [51, 0, 0, 255]),
    "ARB_imaging": loads([255, 0], *inverting(GL_POST_CONVOLUTION_COLOR_TABLE)),
    "ARB_map_buffer_range": buffers,
    "ARB_multitexture": units,
    "ARB_pixel_buffer_object": buffers,
    "ARB_texture_cube_map": holds(GL_TEXTURE_CUBE_MAP_NEGATIVE_Y_ARB),
    "ARB_texture_float": floats,
    "ARB_texture_mirrored_repeat": samples(1, 1.25, TEXTURE_WRAP_S=GL_MIRRORED_REPEAT_ARB),
    "ARB_texture_non_power_of_two": holds(T2D, shape=(3, 5)),
    "ARB_texture_rectangle": holds(GL_TEXTURE_RECTANGLE_ARB),
    "ARB_texture_rg": holds(T2D, GL_RG8),
    "ARB_texture_storage": storage,
    "ARB_texture_swizzle": samples(0.4, 0.75, TEXTURE_SWIZZLE_R=GL_GREEN),
    "ARB_timer_query": timer,
    "EXT_abgr": unpacks(GL_ABGR_EXT, GL_UNSIGNED_BYTE, [1, 2, 3, 4], [4, 3, 2, 1]),
    "EXT_bgra": unpacks(GL_BGRA_EXT, GL_UNSIGNED_BYTE, [1, 2, 3, 4], [3, 2, 1, 4]),
    "EXT_cmyka": unpacks(GL_CMYKA_EXT, GL_UNSIGNED_BYTE, [255, 0, 0, 0, 9], [0, 255, 255, 9]),
    "EXT_color_subtable": loads(
        [255, 51],
        *inverting(GL_COLOR_TABLE),
        (glColorSubTableEXT, GL_COLOR_TABLE, 1, 1, GL_RED, GL_FLOAT, [0.2]),
    ),
    "EXT_convolution": convolves(GL_REDUCE_EXT, [51]),
    "EXT_copy_texture": copies,
    "EXT_histogram": histogram,
    "EXT_packed_pixels": unpacks(GL_RGB, GL_UNSIGNED_BYTE_3_3_2_EXT, [3], [0, 0, 255, 255]),
    "EXT_paletted_texture": paletted(T2D),
    "EXT_shared_texture_palette": paletted(GL_SHARED_TEXTURE_PALETTE_EXT),
    "EXT_subtexture": sub_image,
    "EXT_texture": holds(T2D, GL_INTENSITY4_EXT),
    "EXT_texture3D": holds(GL_TEXTURE_3D_EXT, shape=(2, 2, 2)),
    "EXT_texture_array": holds(GL_TEXTURE_2D_ARRAY_EXT, shape=(1, 1, 3)),
    "EXT_texture_filter_anisotropic": keeps(
        lambda value: glTexParameterf(T2D, GL_TEXTURE_MAX_ANISOTROPY_EXT, value),
        lambda: glGetTexParameterfv(T2D, GL_TEXTURE_MAX_ANISOTROPY_EXT),
        2.5,
    ),
    "EXT_texture_lod_bias": samples(0.4, then=biased_unit, **NEAREST_LEVEL),
    "EXT_texture_object": objects,
    "EXT_texture_swizzle": samples(1, TEXTURE_SWIZZLE_RGBA_EXT=[GL_ONE] * 4),
    "HP_convolution_border_modes": convolves(GL_IGNORE_BORDER_HP, [0, 51]),
    "INGR_interlace_read": lambda ctx: copies(ctx, GL_INTERLACE_READ_INGR),
    "OES_texture_npot": holds(T2D, shape=(3, 5)),
    "OML_interlace": loads([0, 255, 0, 0], (glEnable, GL_INTERLACE_OML)),
    "SGI_color_matrix": loads([0, 51], (glMatrixMode, GL_COLOR), (glScalef, 0.2, 1, 1)),
    "SGI_color_table": loads([255, 0], *inverting(GL_COLOR_TABLE_SGI)),
    "SGI_texture_color_table": samples(1, then=table_after_filtering),
    "SGIS_detail_texture": samples(0.5, 0.25, -2, detail, TEXTURE_MAG_FILTER=GL_LINEAR_DETAIL_SGIS),
    "SGIS_generate_mipmap": samples(0.5, 0, 1, mipmapped, GENERATE_MIPMAP_SGIS=1, **NEAREST_LEVEL),
    "SGIS_pixel_texture": keeps(
        lambda value: glPixelTexGenParameteriSGIS(GL_PIXEL_FRAGMENT_RGB_SOURCE_SGIS, value),
        lambda: glGetPixelTexGenParameterivSGIS(GL_PIXEL_FRAGMENT_RGB_SOURCE_SGIS),
        GL_CURRENT_RASTER_COLOR,
    ),
    "SGIS_texture4D": four_d,
    "SGIS_texture_filter4": samples(0.156, 0.375, TEXTURE_MAG_FILTER=GL_FILTER4_SGIS),
    "SGIS_texture_select": samples(
        0.4, 0.75, then=lambda: define(TEXELS, GL_QUAD_LUMINANCE8_SGIS), QUAD_TEXTURE_SELECT_SGIS=1
    ),
    "SGIX_clipmap": samples(
        0.4, 0.9, then=clipped, TEXTURE_MIN_FILTER=GL_LINEAR_CLIPMAP_LINEAR_SGIX
    ),
    "SGIX_depth_texture": samples(0.4, then=shadowed),
    "SGIX_pixel_texture": keeps(
        glPixelTexGenSGIX, lambda: glGetIntegerv(GL_PIXEL_TEX_GEN_MODE_SGIX), GL_RGB
    ),
    "SGIX_shadow": samples(0, then=shadowed, TEXTURE_COMPARE_SGIX=1),
    "SGIX_shadow_ambient": samples(
        0.2, then=shadowed, TEXTURE_COMPARE_SGIX=1, SHADOW_AMBIENT_SGIX=0.2
    ),
    "SGIX_texture_add_env": keeps(
        lambda value: glTexEnvfv(GL_TEXTURE_ENV, GL_TEXTURE_ENV_BIAS_SGIX, value),
        lambda: glGetFloatv(GL_TEXTURE_ENV_BIAS_SGIX),
        [0.25, 0.5, 0.75, 1],
    ),
    "SGIX_texture_coordinate_clamp": samples(
        0.5, 0.75, TEXTURE_WRAP_S=GL_CLAMP, TEXTURE_MAX_CLAMP_S_SGIX=0.5
    ),
    "SGIX_texture_lod_bias": samples(
        0.4, then=second_level, TEXTURE_LOD_BIAS_S_SGIX=1, **NEAREST_LEVEL
    ),
    "SGIS_sharpen_texture": samples(
        0.55, 0.5, -2, second_level, TEXTURE_MAG_FILTER=GL_LINEAR_SHARPEN_SGIS
    ),
    "SGIS_texture_border_clamp": samples(0, 1.75, TEXTURE_WRAP_S=GL_CLAMP_TO_BORDER_SGIS),
    "SGIS_texture_edge_clamp": samples(1, 1.25, TEXTURE_WRAP_S=GL_CLAMP_TO_EDGE_SGIS),
    "SGIS_texture_lod": samples(0.4, then=second_level, TEXTURE_BASE_LEVEL_SGIS=1),
    "SGIX_interlace": loads([0, 255, 0, 0], (glEnable, GL_INTERLACE_SGIX)),
    "SGIX_subsample": subsampled,
    "SGIX_resample": odd_pixel(
        GL_RGB,
        [0, 4, 0],
        (GL_UNPACK_SUBSAMPLE_RATE_SGIX, GL_PIXEL_SUBSAMPLE_2424_SGIX),
        (GL_UNPACK_RESAMPLE_SGIX, GL_RESAMPLE_ZERO_FILL_SGIX),
    ),
    "OML_subsample": odd_pixel(GL_FORMAT_SUBSAMPLE_24_24_OML, [1, 4, 3]),
    "OML_resample": odd_pixel(
        GL_FORMAT_SUBSAMPLE_24_24_OML, [3, 4, 5], (GL_UNPACK_RESAMPLE_OML, GL_RESAMPLE_AVERAGE_OML)
    ),
    "EXT_422_pixels": odd_pixel(GL_422_EXT, [4, 1, 3]),
    "SGIS_texture_color_mask": loads([0, 0], (glTextureColorMaskSGIS, 0, 1, 1, 1)),
    "SGIX_texture_scale_bias": samples(0.3, POST_TEXTURE_FILTER_BIAS_SGIX=[0.3] * 4),
    "SGIX_ycrcb": unpacks(GL_YCRCB_444_SGIX, GL_UNSIGNED_BYTE, [128, 235, 128], [255] * 4),
}


@pytest.mark.parametrize("profile", ["compat", "core", "es2", "irix"])
def test_each_advertised_extension_works(open_context, profile):
    open_context(profile)
    for name in glGetString(GL_EXTENSIONS).decode().split():
        commands = REGISTRY.findall(f"extensions/extension[@name='{name}']/require/command")
        names = [command.get("name") for command in commands]
        assert [n for n in names if not n.startswith(DRAWING) and not getattr(GL, n)] == []
        assert PROBES[name.removeprefix("GL_")](open_context(profile)), name


def test_machines_advertise_less_than_irix_and_core_no_sgi_extension(open_context):
    strings = {}
    for profile in PROFILES:
        open_context(profile)
        strings[profile] = set(glGetString(GL_EXTENSIONS).decode().split())
    assert all(strings[name] < strings["irix"] for name, row in PROFILES.items() if row.machine)
    assert "GL_EXT_packed_pixels" not in strings["realityengine"] | strings["impact"]
    assert {"GL_SGIX_clipmap", "GL_SGIX_interlace"} <= strings["infinitereality"] - strings[
        "impact"
    ]
    assert "GL_SGIS_texture4D" in strings["impact"] - strings["infinitereality"]
    assert strings["irix"] - strings["compat"] == {"GL_SGIX_texture_add_env"}
    open_context("core")
    assert not [name for name in strings["core"] if "SGI" in name]
    with refused(GL_INVALID_OPERATION, match="profile core lacks"):
        glPixelTransferf(GL_RED_SCALE, 2)
