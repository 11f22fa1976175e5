"""Profiles: which rows of the other tables apply, and a few rules."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property

from .._transfer.layout import Encoding
from . import enums as gl
from .features import (
    ALWAYS,
    DEPTH,
    DESKTOP,
    LEGACY,
    LUMINANCE,
    MIPMAP_HINT,
    MODERN,
    PACKED_565,
    POINT_SPRITES,
    SHORT_PACKED,
    UNITS,
)


@dataclass(frozen=True)
class Machine:
    """The MACHINE DEPENDENCIES of the IRIX glTexSubImage2DEXT page."""

    name: str
    lacks: frozenset[str]
    borders: bool = True
    convolves: bool = True
    counts: bool = True  # histogram and minmax during a texture load
    width_step: int = 1
    right_edge_step: int = 1
    fast_step: int = 1
    # If given, glTexSubImage2D takes only these, and has the RealityEngine's other limits.
    sub_image_pixels: frozenset[tuple[int, int]] = frozenset()


@dataclass(frozen=True)
class Profile:
    name: str
    version: str
    extensions: frozenset[str]
    built_in: frozenset[str]  # features that the extension string does not show
    signed: Encoding = Encoding.SNORM_BIASED
    power_of_two: bool = False
    # IRIX tests yoffset + 2h for interlace, and width < -border for a negative size.
    irix_bounds: bool = False
    formats_must_match: bool = False
    narrowed: Mapping[str, tuple[int, ...]] = field(default_factory=dict)  # call -> enums refused
    machine: Machine | None = None

    @cached_property
    def features(self) -> frozenset[str]:
        return self.extensions | self.built_in | {ALWAYS}


def _extensions(names: str) -> frozenset[str]:
    return frozenset(f"GL_{name}" for name in names.split())


_SGI = _extensions("""
    EXT_abgr EXT_convolution EXT_copy_texture EXT_histogram EXT_packed_pixels EXT_subtexture
    EXT_texture EXT_texture3D EXT_texture_object HP_convolution_border_modes
    SGI_color_matrix SGI_color_table SGI_texture_color_table
    SGIS_detail_texture SGIS_generate_mipmap SGIS_sharpen_texture SGIS_texture_border_clamp
    SGIS_texture_edge_clamp SGIS_texture_lod SGIX_interlace SGIX_texture_scale_bias
""")
# Only some machines had these.
_INFINITE_REALITY = _extensions("""
    SGIS_texture_filter4 SGIS_texture_select SGIX_clipmap SGIX_depth_texture SGIX_shadow
    SGIX_shadow_ambient SGIX_texture_add_env SGIX_texture_lod_bias
""")
_IMPACT = _extensions("""
    SGIS_texture4D SGIS_texture_filter4 SGIS_texture_select SGIX_pixel_texture
""")
_VPRO = _extensions("""
    SGIS_pixel_texture SGIS_texture_color_mask SGIX_resample SGIX_subsample
    SGIX_texture_coordinate_clamp
""")
_IRIX_EXTENSIONS = _SGI | _INFINITE_REALITY | _IMPACT | _VPRO
# Its GL_ADD has another formula than that of GL 1.3.
_IRIX_ONLY = _extensions("SGIX_texture_add_env")
_MODERN = _extensions("""
    ARB_half_float_pixel ARB_map_buffer_range ARB_pixel_buffer_object ARB_texture_rg
    ARB_texture_storage ARB_texture_swizzle ARB_timer_query EXT_bgra EXT_texture_array
    EXT_texture_filter_anisotropic EXT_texture_swizzle
""")
_COMPAT_ONLY = _extensions("""
    ARB_depth_texture ARB_imaging ARB_multitexture ARB_texture_cube_map ARB_texture_float
    ARB_texture_mirrored_repeat ARB_texture_non_power_of_two ARB_texture_rectangle
    EXT_cmyka EXT_color_subtable EXT_paletted_texture EXT_shared_texture_palette
    EXT_texture_lod_bias
    EXT_422_pixels INGR_interlace_read OML_interlace OML_resample OML_subsample SGIX_ycrcb
""")
_GL_1_1 = frozenset({DESKTOP, LEGACY, LUMINANCE, MIPMAP_HINT, DEPTH, SHORT_PACKED})
_GL_2_1 = frozenset({DESKTOP, UNITS, MODERN, DEPTH, SHORT_PACKED, PACKED_565})

_IRIX = Profile("irix", "1.1", _IRIX_EXTENSIONS, _GL_1_1, power_of_two=True, irix_bounds=True)
_NO_PACKED_PIXELS = frozenset({"GL_EXT_packed_pixels", SHORT_PACKED})


def _on_machine(name: str, machine: Machine, extras: frozenset[str] = frozenset()) -> Profile:
    extensions, built_in = (_SGI | extras) - machine.lacks, _IRIX.built_in - machine.lacks
    return replace(_IRIX, name=name, extensions=extensions, built_in=built_in, machine=machine)


_PROFILES = (
    Profile(
        "compat",
        "2.1",
        (_IRIX_EXTENSIONS - _IRIX_ONLY) | _MODERN | _COMPAT_ONLY,
        _GL_1_1 | _GL_2_1 | {POINT_SPRITES},
    ),
    Profile(
        "es2",
        "OpenGL ES 2.0",
        _extensions("OES_texture_npot"),
        frozenset({LUMINANCE, MIPMAP_HINT, UNITS, SHORT_PACKED, PACKED_565}),
        formats_must_match=True,
    ),
    Profile(
        "core",
        "4.2 (Core Profile)",
        _MODERN,
        _GL_2_1 | _extensions("EXT_packed_pixels SGIS_texture_lod"),
        signed=Encoding.SNORM,
        narrowed={
            "glCopyTexSubImage2D": (gl.GL_TEXTURE_1D_ARRAY,),
            "glTexSubImage1D": (gl.GL_DEPTH_COMPONENT, gl.GL_HALF_FLOAT),
        },
    ),
    _IRIX,
    _on_machine(
        "realityengine",
        Machine(
            "RealityEngine",
            _NO_PACKED_PIXELS | {DEPTH},
            convolves=False,
            counts=False,
            fast_step=32,
            sub_image_pixels=frozenset(
                {
                    (gl.GL_LUMINANCE, gl.GL_UNSIGNED_BYTE),
                    (gl.GL_LUMINANCE, gl.GL_UNSIGNED_SHORT),
                    (gl.GL_LUMINANCE_ALPHA, gl.GL_UNSIGNED_BYTE),
                    (gl.GL_LUMINANCE_ALPHA, gl.GL_UNSIGNED_SHORT),
                    (gl.GL_RGB, gl.GL_UNSIGNED_BYTE),
                    (gl.GL_RGBA, gl.GL_UNSIGNED_BYTE),
                }
            ),
        ),
    ),
    _on_machine(
        "infinitereality",
        Machine("InfiniteReality", frozenset(), False, width_step=8),
        _INFINITE_REALITY,
    ),
    _on_machine(
        "impact",
        Machine("Impact", _NO_PACKED_PIXELS | {DEPTH, "GL_SGIX_interlace"}, right_edge_step=32),
        _IMPACT,
    ),
)
PROFILES = {profile.name: profile for profile in _PROFILES}
