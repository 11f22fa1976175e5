"""What Python and GLSL must agree on. `glsl_header` derives the shaders' side from it."""

from enum import IntEnum
from itertools import accumulate

from ..._transfer.layout import Chroma, Encoding, Field, Layout, Model
from ..._transfer.operations import MAX_FILTER_SIZE, MAX_PALETTE_WIDTH, MAX_TABLE_WIDTH, BorderMode
from ..._transfer.sampling import glsl_declarations
from ..pieces import COLUMN_STEP

MAX_UNROLLED_SIDE = 7  # of a filter whose size becomes a constant
MAX_SHARED_BINS = 256  # of a histogram that a workgroup counts in its own memory
MAX_RUN_WORDS = COLUMN_STEP * 5  # the longest run of the widest pixel, which is CMYKA in floats


class Arithmetic(IntEnum):
    """What carries a pixel from source to target."""

    FIXED = 0  # integers alone, when no stage needs a float
    FLOAT = 1
    INDEX = 2  # an index stays an index
    COUNT = 3  # a histogram's bins, which are not normalised
    LOOKUP = 4  # an index picks a colour that is already in the target's encoding


_LAYOUT_CONSTANTS = ("BITS", "ENCODING", "MODEL", "SWAP", "PAIRED", "LUMA", "CHROMA", *"RGBAK")

# Position is the constant's id. Those not given are 0.
SPECIALISATION = (
    "GROUP_WIDTH",
    "GROUP_HEIGHT",
    "RUN",
    "STEPS",
    "ALIGNMENT",
    "TILES",
    "ARITHMETIC",
    "CLAMP",
    "LSB_FIRST",
    "KEPT_CHANNELS",
    *(f"{side}_{name}" for side in ("SOURCE", "TARGET", "ENTRY") for name in _LAYOUT_CONSTANTS),
    "INDEX_ARITHMETIC",
    "INDEX_MAP",
    "INDEX_COLORS",
    "PALETTE",
    "SCALE_BIAS",
    "COLOR_MAPS",
    "COLOR_TABLE",
    "CONVOLUTION",
    "SEPARABLE",
    "FILTER_WIDTH",
    "FILTER_HEIGHT",
    "SHARED_BINS",
    "BORDER_MODE",
    "POST_CONVOLUTION_TABLE",
    "MATRIX",
    "MATRIX_SCALE_BIAS",
    "POST_MATRIX_TABLE",
    "HISTOGRAM",
    "MINMAX",
)

# The operand buffer, in slots of four 32-bit values.
_SLOT_COUNTS = {
    "INDEX": 1,
    "MAP_WIDTHS": 1,
    "TABLE_WIDTHS": 1,  # three colour tables and the palette
    "FILTER_SIZE": 1,  # width, height, and the histogram's bins
    "SCALE_BIAS": 2,
    "BORDER_COLOR": 1,
    "CONVOLUTION_SCALE_BIAS": 2,
    "MATRIX": 4,
    "MATRIX_SCALE_BIAS": 2,
    "MAPS": MAX_TABLE_WIDTH,
    "INDEX_MAP": MAX_TABLE_WIDTH,
    "COLOR_TABLE": MAX_TABLE_WIDTH,
    "POST_CONVOLUTION_TABLE": MAX_TABLE_WIDTH,
    "POST_MATRIX_TABLE": MAX_TABLE_WIDTH,
    "FILTER": MAX_FILTER_SIZE**2,
    "PALETTE": MAX_PALETTE_WIDTH,
}
SLOTS = dict(zip(_SLOT_COUNTS, accumulate(_SLOT_COUNTS.values(), initial=0), strict=False))
OPERAND_BYTES = 16 * sum(_SLOT_COUNTS.values())


def field_constant(field: Field) -> int:
    return field.offset | field.bits << 8


def layout_constants(side: str, layout: Layout) -> dict[str, int]:
    fields = map(field_constant, layout.fields)
    pairs = layout.paired, layout.luma, layout.chroma
    values = (layout.bits, layout.encoding, layout.model, layout.swap, *pairs, *fields)
    return {
        f"{side}_{name}": int(value) for name, value in zip(_LAYOUT_CONSTANTS, values, strict=True)
    }


def glsl_header() -> str:
    values = {f"SLOT_{name}": slot for name, slot in SLOTS.items()}
    values |= {"MAX_RUN_WORDS": MAX_RUN_WORDS, "MAX_RUN": COLUMN_STEP}
    values |= {"MAX_UNROLLED_SIDE": MAX_UNROLLED_SIDE, "MAX_SHARED_BINS": MAX_SHARED_BINS}
    enums: dict[str, type[IntEnum]] = {
        "ENCODING": Encoding,
        "MODEL": Model,
        "CHROMA": Chroma,
        "ARITHMETIC": Arithmetic,
        "BORDER_MODE": BorderMode,
    }
    for prefix, members in enums.items():
        values |= {f"{prefix}_{member.name}": member.value for member in members}
    lines = ["layout(local_size_x_id = 0, local_size_y_id = 1) in;"]
    lines += [f"const int {name} = {value};" for name, value in values.items()]
    lines += [
        f"layout(constant_id = {index}) const int {name} = 0;"
        for index, name in enumerate(SPECIALISATION[2:], start=2)
    ]
    return "\n".join([*lines, glsl_declarations()])
