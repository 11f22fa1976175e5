"""Which legacy features a pixel call uses, and whether the system's GL can be left with it."""

from collections.abc import Container
from typing import NamedTuple

from ..._spec import enums as gl
from ..._spec.internal_formats import INTERNAL_FORMATS
from ..._spec.names import enum_name
from ..._spec.pixel_formats import FORMATS, SUBSAMPLE_RATES, TYPES, Kind
from ..._state.pixel_store import PixelStore
from ..._state.textures import Level
from .. import owned
from .calls import Call
from .guest import DETAIL, Guest
from .host_pixels import has_buffer, side_of

_OUR_STAGES = {
    "color_table": "colour table",
    "convolution": "convolution",
    "post_convolution_table": "colour table",
    "matrix": "colour matrix",
    "matrix_scale_bias": "colour matrix",
    "post_matrix_table": "colour table",
    "tally": "histogram or minmax",
}
_HOST_STAGES = {
    "scale_bias": "scale and bias",
    "color_maps": "pixel maps",
    "index_colors": "colour indices",
}


class Needs(NamedTuple):
    lacking: set[str]  # features that the host lacks or gets wrong
    others: set[str]  # legacy features that it has

    def note(self, guest: Guest) -> None:
        for feature in self.lacking | self.others:
            guest.uses(feature)


def knows_enums(call: Call) -> bool:
    """False for compressed, integer, stencil and other pixels that are the host's alone."""
    args = call.args
    tables: dict[str, Container[int]] = {
        "format": FORMATS,
        "type": TYPES,
        "internalformat": INTERNAL_FORMATS,
    }
    return all(args[name] in table for name, table in tables.items() if name in args)


def _memory_needs(guest: Guest, call: Call, store: PixelStore, needs: Needs) -> None:
    format, type, conventions = call.args["format"], call.args["type"], guest.state.conventions
    skips = store.skip_pixels or store.skip_rows or store.skip_images
    scaled, packed = "scale and bias" in needs.others, TYPES[type].packed
    four_bytes = len(FORMATS[format].elements) == 4 and TYPES[type].dtype.itemsize == 1
    lacking = {
        enum_name(format): format in owned.ENUMS,
        "subsampling": SUBSAMPLE_RATES[store.subsample],
        "big-endian words": conventions.big_endian_words and four_bytes and not packed,
        "swapped packed tokens": conventions.meant_type(type) != type,
    }
    if call.name.startswith("glTex"):
        # Seen in Mesa 22.3: it refuses the first, and misplaces or drops a step in the others.
        lacking |= {
            "ABGR with packed fields of unequal size": format == gl.GL_ABGR_EXT
            and len(set(packed)) > 1,
            "skips with byte swapping": skips and store.swap_bytes,
            "skips with scale and bias": skips and scaled,
            "skips in a bitmap": skips and type == gl.GL_BITMAP,
            "scale and bias from a pixel buffer": scaled and has_buffer(guest, "unpack"),
        }
    needs.lacking.update(feature for feature, used in lacking.items() if used)
    others = {"GL_ABGR_EXT": format == gl.GL_ABGR_EXT, "byte swapping": store.swap_bytes}
    needs.others.update(feature for feature, used in others.items() if used)


def pixel_needs(
    guest: Guest, call: Call, kinds: tuple[Kind, Kind] | None, dimensions: int
) -> Needs:
    """`kinds` are those of the source and the target, or None where no transfer applies."""
    state, needs = guest.state, Needs(set(), set())
    if kinds:
        operations, sink = guest.driver.pixel_path(*kinds, dimensions)
        for stages, found in ((_OUR_STAGES, needs.lacking), (_HOST_STAGES, needs.others)):
            found.update(
                name
                for stage, name in stages.items()
                if getattr(operations, stage, None) is not None
            )
        if sink:
            needs.lacking.add(_OUR_STAGES["tally"])
        writes = call.name != "glReadPixels" and not call.name.endswith("1D")
        if (writes and state.write_row_step > 1) or ("x" in call.args and state.read_row_step > 1):
            needs.lacking.add("interlace")
    if "format" in call.args:
        pixels = call.args.get("pixels")
        _memory_needs(guest, call, getattr(pixels, "store", getattr(state, side_of(call))), needs)
    return needs


def texture_needs(call: Call, requested: int, level: Level | None, needs: Needs) -> None:
    """Add what follows from the texture. `level` is the one that a sub-image goes into."""
    if call.args["target"] == DETAIL:
        needs.lacking.add("detail texture")
    if requested in owned.ENUMS:
        paletted = INTERNAL_FORMATS[requested].kind is Kind.INDEX
        needs.lacking.add("paletted texture" if paletted else enum_name(requested))
    if call.args.get("border") == 1 or (level and level.borders[0]):
        needs.lacking.add("texture border")
