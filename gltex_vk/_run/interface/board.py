"""A small file that every process of a run maps: the settings, and counters that a crash keeps.

    bytes 0 to 63    the profile's name
    then             64-bit cells: those of `Cell`, one for each `Feature`, one for each
                     capability, two for each function (emulated, and forwarded), and one for
                     each SGI name that may be unimplemented

Only if callers are wanted, the file goes on:

    FIRST_CALLERS    for each cell, 32 bits: the number of the caller that first counted there
    CALLER_RECORDS   protocol.py's `CallSite` and `CodeFile`. A record's number is its position.

The launcher imports this before the program starts, so it must stay light.
"""

from enum import Enum, IntEnum

FILE_NAME = "board"
SOCKET_NAME = "service"
MESSAGES_NAME = "messages"  # a datagram socket, on which the launcher takes lines for the user
LEDGER_KEYS_NAME, LEDGER_COUNTS_NAME = "ledger.keys", "ledger.counts"
PICTURES_NAME = "pictures"  # a line of JSON for each that the service has taken
FILE_BYTES = 16384
NAME_BYTES = 64
FIRST_FEATURE, FIRST_CAPABILITY, FIRST_FUNCTION = 16, 48, 80
FIRST_UNIMPLEMENTED = 1536
FIRST_CALLERS = FILE_BYTES
CALLER_RECORDS = FIRST_CALLERS + FILE_BYTES // 2
BYTES_WITH_CALLERS = 256 << 10


class Cell(IntEnum):
    TAKES_ALL = 0  # every upload goes to the service
    BIG_ENDIAN_WORDS = 1
    SWAPPED_PACKED_TOKENS = 2
    PATIENCE_MS = 3  # for how long the service may show no progress
    PROGRESS = 4  # the service counts up
    CONTEXTS = 5  # desktop GL contexts that the layer has seen
    CONTEXTS_32_BIT = 6
    OTHER_CONTEXTS = 7  # OpenGL ES ones, which it leaves alone
    CONNECTIONS = 8
    GIVEN_UP = 9  # processes that have lost the service
    INHERITED_CALLS = 10  # calls by a forked child in a context of its parent's
    IMPERSONATES = 11  # glGetString answers as the profile's machine did
    WANTS_CALLERS = 12  # someone will read a summary or a report
    CALLER_BYTES = 13  # taken by the records so far
    WANTS_PICTURES = 14


class Feature(Enum):
    """The legacy features that the layer notices by itself. The values are the report's words."""

    ABGR = "GL_ABGR_EXT"
    BYTE_SWAPPING = "byte swapping"
    SCALE_AND_BIAS = "scale and bias"
    PIXEL_MAPS = "pixel maps"
    COLOR_INDICES = "colour indices"
    SUBSAMPLING = "subsampling"
    BIG_ENDIAN_WORDS = "big-endian words"
    SWAPPED_PACKED_TOKENS = "swapped packed tokens"
    UNEQUAL_ABGR = "ABGR with packed fields of unequal size"
    SWAPPED_SKIPS = "skips with byte swapping"
    SCALED_SKIPS = "skips with scale and bias"
    BITMAP_SKIPS = "skips in a bitmap"
    SCALED_BUFFER = "scale and bias from a pixel buffer"
    STENCIL_MAPS = "stencil shift, offset or map"
    POLYGON_OFFSET = "GL_EXT_polygon_offset"
    LOGIC_BLENDING = "GL_EXT_blend_logic_op"


def cells(board: bytes | bytearray | memoryview) -> memoryview:
    return memoryview(board)[NAME_BYTES:FILE_BYTES].cast("Q")
