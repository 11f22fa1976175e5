"""The extensions, and their enums, that are ours rather than the system GL's."""

from .._spec import enums as gl
from .._spec import parameters
from .._spec.internal_formats import INTERNAL_FORMATS
from .._spec.pixel_formats import FORMATS
from .._spec.profiles import PROFILES, Profile
from .._spec.targets import TARGETS
from ..GL._gets import GETTERS

EXTENSIONS = frozenset(
    f"GL_{name}"
    for name in """
        ARB_imaging EXT_cmyka EXT_color_subtable EXT_convolution EXT_histogram
        EXT_paletted_texture EXT_shared_texture_palette HP_convolution_border_modes
        INGR_interlace_read OML_interlace SGI_color_matrix SGI_color_table SGI_texture_color_table
        SGIS_detail_texture SGIS_sharpen_texture SGIX_interlace SGIX_subsample
        SGIX_texture_scale_bias SGIX_ycrcb
    """.split()  # noqa: SIM905
)

_MAG_FILTERS = parameters.TEXTURE_PARAMETERS[gl.GL_TEXTURE_MAG_FILTER].choices or {}
_TABLES = (FORMATS, INTERNAL_FORMATS, TARGETS, parameters.TEXTURE_PARAMETERS)
ENUMS = frozenset(
    {
        *(name for table in _TABLES for name, row in table.items() if row.needs in EXTENSIONS),
        *(name for name, needs in _MAG_FILTERS.items() if needs in EXTENSIONS),
        *(name for name, (needs, _) in GETTERS.items() if needs in EXTENSIONS),
        gl.GL_DETAIL_TEXTURE_FUNC_POINTS_SGIS,
        gl.GL_SHARPEN_TEXTURE_FUNC_POINTS_SGIS,
        gl.GL_TEXTURE_INDEX_SIZE_EXT,
        gl.GL_RGB2_EXT,
    }
)

# The host's capabilities on which our fragment shader depends.
DRAWING_CAPABILITIES = frozenset(
    {gl.GL_FOG, *(name for name, row in parameters.CAPABILITIES.items() if row.per_unit)}
)


def advertised(profile: Profile) -> list[str]:
    return sorted(EXTENSIONS & profile.extensions)


def hidden(profile: Profile) -> list[str]:
    """What the emulated machine lacks, though the system's GL may have it."""
    return sorted(PROFILES["irix"].extensions - profile.extensions) if profile.machine else []
