"""The extensions, and their enums, that gltex-vk implements in place of the system's GL."""

from ..._spec import enums as gl
from ..._spec import parameters
from ..._spec.internal_formats import INTERNAL_FORMATS
from ..._spec.pixel_formats import FORMATS
from ..._spec.profiles import PROFILES, Profile
from ..._spec.targets import TARGETS
from ...GL._gets import GETTERS
from .protocol import Ability

_NOTHING = Ability(0)
# Extension -> what it needs from the system's GL. Without that it is not offered.
EXTENSIONS = {
    "GL_ARB_imaging": Ability.SPARE_MATRIX,
    "GL_EXT_422_pixels": _NOTHING,
    "GL_EXT_cmyka": _NOTHING,
    "GL_EXT_color_subtable": _NOTHING,
    "GL_EXT_convolution": _NOTHING,
    "GL_EXT_histogram": _NOTHING,
    "GL_EXT_paletted_texture": _NOTHING,
    "GL_EXT_shared_texture_palette": _NOTHING,
    "GL_HP_convolution_border_modes": _NOTHING,
    "GL_INGR_interlace_read": _NOTHING,
    "GL_OML_interlace": _NOTHING,
    "GL_OML_resample": _NOTHING,
    "GL_OML_subsample": _NOTHING,
    "GL_SGIS_detail_texture": Ability.SHADERS,
    "GL_SGIS_pixel_texture": Ability.SHADERS,
    "GL_SGIS_sharpen_texture": Ability.SHADERS,
    "GL_SGIS_texture4D": Ability.SHADERS,
    "GL_SGIS_texture_color_mask": _NOTHING,
    "GL_SGIS_texture_filter4": Ability.SHADERS,
    "GL_SGIS_texture_select": Ability.SHADERS,
    "GL_SGIX_clipmap": Ability.SHADERS,
    "GL_SGIX_depth_texture": Ability.GL_1_4,
    "GL_SGIX_interlace": _NOTHING,
    "GL_SGIX_pixel_texture": Ability.SHADERS,
    "GL_SGIX_resample": _NOTHING,
    "GL_SGIX_shadow": Ability.SHADERS | Ability.GL_1_4,
    "GL_SGIX_shadow_ambient": Ability.SHADERS | Ability.GL_1_4,
    "GL_SGIX_subsample": _NOTHING,
    "GL_SGIX_texture_add_env": Ability.SHADERS,
    "GL_SGIX_texture_coordinate_clamp": Ability.SHADERS,
    "GL_SGIX_texture_lod_bias": Ability.SHADERS,
    "GL_SGIX_texture_scale_bias": Ability.SHADERS,
    "GL_SGIX_ycrcb": _NOTHING,
    "GL_SGI_color_matrix": Ability.SPARE_MATRIX,
    "GL_SGI_color_table": _NOTHING,
    "GL_SGI_texture_color_table": Ability.SHADERS,
}

# (GL_TEXTURE_MIN_FILTER or _MAG_FILTER, an SGI filter) -> the extension that brings the filter.
FILTERS = {
    (pname, name): needs
    for pname in (gl.GL_TEXTURE_MIN_FILTER, gl.GL_TEXTURE_MAG_FILTER)
    for name, needs in (parameters.TEXTURE_PARAMETERS[pname].choices or {}).items()
    if needs in EXTENSIONS
}
# A capability's place here is its bit in a request.
CAPABILITIES = tuple(
    name for name, row in parameters.CAPABILITIES.items() if row.needs in EXTENSIONS
)
PIXEL_STAGE_BITS = sum(
    1 << index
    for index, name in enumerate(CAPABILITIES)
    if parameters.CAPABILITIES[name].group == gl.GL_PIXEL_MODE_BIT
    and name not in (gl.GL_PIXEL_TEXTURE_SGIS, gl.GL_PIXEL_TEX_GEN_SGIX)
)
_TABLES = (FORMATS, INTERNAL_FORMATS, TARGETS, parameters.TEXTURE_PARAMETERS)
ENUMS = frozenset(
    {
        *(name for table in _TABLES for name, row in table.items() if row.needs in EXTENSIONS),
        *(name for name, (needs, _) in GETTERS.items() if needs in EXTENSIONS),
        *(name for _, name in FILTERS),
        *parameters.PARAMETER_ALIASES,
        gl.GL_PROXY_TEXTURE_4D_SGIS,
        gl.GL_TEXTURE_4DSIZE_SGIS,
        gl.GL_TEXTURE_FILTER4_SIZE_SGIS,
        gl.GL_DETAIL_TEXTURE_FUNC_POINTS_SGIS,
        gl.GL_SHARPEN_TEXTURE_FUNC_POINTS_SGIS,
        gl.GL_TEXTURE_INDEX_SIZE_EXT,
        gl.GL_RGB2_EXT,
    }
)


def hidden(profile: Profile) -> list[str]:
    """What the emulated machine lacks, though the system's GL may have it."""
    return sorted(PROFILES["irix"].extensions - profile.extensions) if profile.machine else []
