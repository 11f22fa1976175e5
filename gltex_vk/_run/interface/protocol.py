"""The messages between the layer and the service.

    layer                                           service
    fills a context's queue with requests
    Order(RUN)  ------------ socket ------------->  reads the queue, writes the reply
    plays the reply's actions  <---- Answer ------

The queue and the reply are shared memory, a pair for each context. Each holds entries: a
`Header`, the record that its kind names, and whatever that record says follows, padded to 8 bytes.
An argument of a GL call takes 8 bytes, as a double if it is a float and otherwise as an integer.
"""

from enum import IntEnum, IntFlag, auto
from typing import NamedTuple

from .records import Unsigned

QUEUE_START = 8  # the queue's first 4 bytes say where its entries end
LARGEST_AREA = 2**31 - 4096  # of a queue or a reply
MAX_DESCRIPTORS = 16  # with one answer
REGISTER_COUNT = 4096
# Textures and lists of ours take names from here on, far from any that a program picks by counting.
FIRST_PRIVATE_NAME = 0x5A0000
PRIVATE_NAME_COUNT = 0x400000
FIRST_SERVICE_TEXTURE = FIRST_PRIVATE_NAME + 0x10000  # those below are the layer's
EVERY = -1  # face or level


class Command(IntEnum):
    RESIZE = auto()  # give the context a new, empty queue of `amount` bytes
    RUN = auto()  # carry out its queue, which ends at `amount`
    CLOSE = auto()  # the context is gone; with an `amount`, so is its share group. No answer.


class Order(NamedTuple):
    command: int
    context: int
    group: int
    amount: int


class Answer(NamedTuple):
    """A failure's reason follows as text. The first descriptor that comes along is the new area."""

    failed: int
    new_area_bytes: int  # after RESIZE the queue; after RUN the reply, if it has moved
    actions_start: int  # in the reply; before them lie the data that they point to
    actions_end: int


class Header(NamedTuple):
    kind: int
    bytes: int  # of the whole entry


# Requests, from the layer


class Request(IntEnum):
    OPEN = auto()  # Opening; then the driver's and the device's UUID
    CALL = auto()  # Subject, Circumstances, padding, the arguments, and the data
    TRANSFER = auto()  # floats: the transfer modes and the colour matrix; then each map's size and
    # entries, if the next calls can use them
    FORGET = auto()  # Redefined
    DELETE = auto()  # Subject
    PUSH = auto()  # Pushed; then for each unit, the name bound to each of TARGETS
    POP = auto()  # Pushed
    REFRESH = auto()  # Refresh: give the system's GL what the service holds of a texture
    ADOPT = auto()  # Adopted, and its texels as floats
    RECIPE = auto()  # RecipeKey; then for each textured unit a UnitKey and its UNIT_QUERIES
    RESULT = auto()  # Result
    DRAW_CALLER = auto()  # Result: the number of the caller whose draw needs the next RECIPE


class Ability(IntFlag):
    """What the system's GL can do in a context."""

    LEGACY = auto()  # it is not a core or forward-compatible context
    PIXEL_BUFFERS = auto()
    UNITS = auto()
    CUBE_MAPS = auto()
    RECTANGLES = auto()
    ARRAYS = auto()
    GL_1_2 = auto()
    GL_1_4 = auto()
    FRAMEBUFFERS = auto()
    SHADERS = auto()  # GLSL with texelFetch, and sampler objects
    GLSL_130 = auto()
    FRAGMENT_PROGRAMS = auto()
    ATI_SHADERS = auto()
    PIPELINES = auto()
    SPARE_MATRIX = auto()
    IMMUTABLE_BUFFERS = auto()
    IMMUTABLE_TEXTURES = auto()
    FENCES = auto()
    MEMORY_OBJECTS = auto()
    SEMAPHORES = auto()


class Opening(NamedTuple):
    abilities: Unsigned
    image_units: int


class Subject(NamedTuple):
    """The texture that a request is about."""

    unit: int
    target: Unsigned
    texture: Unsigned


class Store(NamedTuple):
    alignment: int
    swap_bytes: int
    lsb_first: int
    row_length: int
    image_height: int
    skip_pixels: int
    skip_rows: int
    skip_images: int
    image_depth: int
    skip_volumes: int
    subsample: int
    resample_sgix: int
    resample_oml: int


class PixelBuffer(NamedTuple):
    name: Unsigned  # 0 if none is bound
    bytes: Unsigned
    mapped: int


class LevelShape(NamedTuple):
    """A level as the system's GL has it."""

    width: int
    height: int
    depth: int
    internal_format: Unsigned
    border: int


class Mipmapping(NamedTuple):
    generate: int
    base_level: int
    max_level: int
    immutable: int
    min_filter: Unsigned  # 0 unless it is an SGI filter
    is_attached: int  # to a framebuffer, so its texels must stay with the system's GL


class Data(IntEnum):
    """What follows a call's arguments. Rows of pixels are packed tightly."""

    NONE = auto()
    COPIED = auto()
    UNREADABLE = auto()  # the call names pixels that are not there; it may be refused first


class Circumstances(NamedTuple):
    function: int
    enabled: Unsigned  # a bit for each of CAPABILITIES
    needed: int  # the layer has seen that the system's GL would get this call wrong
    store: Store
    buffer: PixelBuffer
    level: LevelShape
    mipmapping: Mipmapping
    zoom_y: float
    data: int
    first_bytes: int  # of the data; the rest is a separable filter's column
    data_bytes: int
    caller: Unsigned = 0  # the number of a CallSite; 0 if it is unknown or not wanted
    is_scratch: int = 0  # the texture is one that our GLU converts by, and not the program's


class Redefined(NamedTuple):
    subject: Subject
    level: int


class Pushed(NamedTuple):
    client: int
    mask: Unsigned
    units: int


class Adopted(NamedTuple):
    subject: Subject
    level: int
    shape: LevelShape


class Refresh(NamedTuple):
    subject: Subject
    enabled: Unsigned  # a bit for each of CAPABILITIES
    min_filter: Unsigned  # 0 unless it is an SGI filter
    is_whole: int  # the palette or the filter is new, so texels that are unchanged go too


class Fragments(IntEnum):
    """Where a draw's fragments, and their texture coordinates, come from."""

    GEOMETRY = 0
    RASTER = auto()  # glBitmap, glDrawPixels and glCopyPixels
    PIXEL_TEXTURE = auto()  # the last two, under SGIS_pixel_texture
    PIXEL_TEX_GEN = auto()  # or under SGIX_pixel_texture


class Color(NamedTuple):
    red: float
    green: float
    blue: float
    alpha: float


class RecipeKey(NamedTuple):
    units: int
    first_spare_unit: int
    color_sum: int
    fog_mode: Unsigned  # 0 without fog
    has_own_shader: int  # then there is no recipe, and the user is told what is lost
    stamp: Unsigned  # of ContextNews
    fragments: int
    raster_color: Color  # for a pixel texture


class UnitKey(NamedTuple):
    subject: Subject
    is_enhanced: int  # if not, the texture is given as 0, so that such textures share recipes
    stamp: Unsigned
    min_filter: Unsigned  # 0 unless it is an SGI filter
    mag_filter: Unsigned
    detail: Unsigned
    detail_stamp: Unsigned
    table_stamp: Unsigned  # 0 unless the texture colour table is enabled


class Result(NamedTuple):
    value: int


# Records on the board, from the layer to the launcher


class CodeFile(NamedTuple):
    """An executable or a library, as it was while it ran. Its path follows, and then a zero."""

    size: Unsigned
    modified_seconds: Unsigned
    modified_nanoseconds: Unsigned


class CallSite(NamedTuple):
    file: Unsigned  # the number of a CodeFile
    offset: Unsigned  # an address within the call instruction, as that file counts addresses
    callee: Unsigned  # where in the same file that instruction leads, if it says so; or 0
    toolkit: Unsigned  # the CodeFile, such as GLU, that made the GL call for it; or 0


# Actions, from the service


class Action(IntEnum):
    CALL = auto()  # GlCall, and the arguments
    BIND = auto()  # Binding: until the reply ends
    FORWARD = auto()  # Forwarded: give a request's call to the system's GL after all
    WRITE = auto()  # Written: the result of the last call
    ERROR = auto()  # Result: a GL error
    SAY = auto()  # text for the user
    TEXTURE = auto()  # TextureNews
    CONTEXT = auto()  # ContextNews
    KEEP_ERRORS = auto()  # set the program's errors aside, so that glGetError tells of the reply's
    REPORT = auto()  # Result, a register: send what it holds back as a RESULT
    REQUIRE = auto()  # Result, a register, and text: give up for that reason if it is 0
    OWN = auto()  # Owned: an object to delete once the context is gone
    DELETE = auto()  # Owned: delete it now
    RECIPE = auto()  # Recipe; then, within this entry, CALLs to be kept and not played now
    FORGET_RECIPES = auto()


class Argument(IntEnum):
    """How to read an argument of a CALL action."""

    VALUE = 0
    DATA = auto()  # an offset into the reply
    DATA_ADDRESS = auto()  # the address of a pointer to there
    REGISTER = auto()  # registers hold names and fences that only the layer has seen
    REGISTER_ADDRESS = auto()
    DESCRIPTOR = auto()  # one of those that came with the answer
    ATTACHED = auto()  # the bytes after the call's arguments, which a recipe keeps with it


ARGUMENT_BITS = 4


class GlCall(NamedTuple):
    function: int
    result: int  # a register, or -1
    first_kinds: Unsigned  # ARGUMENT_BITS for each of the first eight arguments
    other_kinds: Unsigned


class Binding(NamedTuple):
    target: Unsigned
    texture: Unsigned


class Forwarded(NamedTuple):
    offset: int  # of the request, in the queue


class Written(NamedTuple):
    """Tight rows in the reply, and their places from the pointer that is the `argument`."""

    argument: int
    is_image: int  # so that a pack buffer applies
    source: int
    row_bytes: int
    rows: int
    images: int
    offset: int
    row_pitch: int
    image_pitch: int


class Trait(IntFlag):
    """What the service keeps of a texture."""

    LEVELS = auto()  # some, as they are paletted, bordered or otherwise unknown to the system's GL
    HELD = auto()  # their texels too
    PALETTED = auto()
    ENHANCED = auto()  # parameters or levels that may need our fragment shader


class TextureNews(NamedTuple):
    subject: Subject
    traits: Unsigned
    stamp: Unsigned  # changes with whatever of the texture a recipe depends on


class ContextNews(NamedTuple):
    unit: int
    table_stamp: Unsigned  # of that unit's texture colour table; 0 if it is empty
    stamp: Unsigned  # changes with whatever else of the context a recipe depends on
    unpack: Store  # only our own modes count
    pack: Store
    has_stages: int  # some stage is on that no capability tells of
    masks_textures: int  # SGIS_texture_color_mask keeps some channel from being written


class Owned(NamedTuple):
    delete: int  # a function
    kind: int  # an Argument
    name: Unsigned


class Recipe(NamedTuple):
    spare_units: int
    calls_before: int  # none: the fixed-function pipeline will do
    calls_after: int  # which undo, after each draw, what the program could notice
    padding: int = 0
