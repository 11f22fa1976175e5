"""GL's pixel formats in numpy, written from the spec and from the enums' names alone.

It shares no table with the product. Pixels are (..., 4) arrays of long doubles.
"""

import re

import numpy as np

from gltex_vk import GL

REAL = np.longdouble
PLAIN_TYPES = {
    "UNSIGNED_BYTE": "u1",
    "BYTE": "i1",
    "UNSIGNED_SHORT": "u2",
    "SHORT": "i2",
    "UNSIGNED_INT": "u4",
    "INT": "i4",
    "FLOAT": "f4",
    "HALF_FLOAT": "f2",
}
PACKED_TYPES = [
    *("UNSIGNED_BYTE_3_3_2", "UNSIGNED_BYTE_2_3_3_REV"),
    *("UNSIGNED_SHORT_5_6_5", "UNSIGNED_SHORT_5_6_5_REV"),
    *("UNSIGNED_SHORT_4_4_4_4", "UNSIGNED_SHORT_4_4_4_4_REV"),
    *("UNSIGNED_SHORT_5_5_5_1", "UNSIGNED_SHORT_1_5_5_5_REV"),
    *("UNSIGNED_INT_8_8_8_8", "UNSIGNED_INT_8_8_8_8_REV"),
    *("UNSIGNED_INT_10_10_10_2", "UNSIGNED_INT_2_10_10_10_REV"),
]
FORMATS = {
    "RED": "R",
    "GREEN": "G",
    "BLUE": "B",
    "ALPHA": "A",
    "RG": "RG",
    "RGB": "RGB",
    "BGR": "BGR",
    "RGBA": "RGBA",
    "BGRA": "BGRA",
    "ABGR_EXT": "ABGR",
    "LUMINANCE": "L",
    "LUMINANCE_ALPHA": "LA",
    "DEPTH_COMPONENT": "R",
}


def enum(name):
    return getattr(GL, "GL_" + name)


def dtype_of(type_name):
    return np.dtype(PLAIN_TYPES[re.sub(r"_\d.*", "", type_name)])


def packed_fields(type_name):
    """(shift, bits) of each component in turn. The name lists fields from the top bit down."""
    widths = [int(width) for width in re.findall(r"\d+", type_name)]
    fields = [(sum(widths[index + 1 :]), width) for index, width in enumerate(widths)]
    return fields[::-1] if type_name.endswith("_REV") else fields


def elements_per_pixel(format_name, type_name):
    return 1 if packed_fields(type_name) else len(FORMATS[format_name])


PAIRS = [(name, type_name) for name in FORMATS for type_name in PLAIN_TYPES] + [
    (name, type_name)
    for type_name in PACKED_TYPES
    for name in (["RGB"] if len(packed_fields(type_name)) == 3 else ["RGBA", "BGRA", "ABGR_EXT"])
]


def random_elements(rng, type_name, shape):
    dtype = dtype_of(type_name)
    if dtype.kind == "f":
        return rng.uniform(-0.2, 1.2, shape).astype(dtype)
    limits = np.iinfo(dtype)
    return rng.integers(limits.min, limits.max, shape, dtype, endpoint=True)


def components(elements, type_name, modern=False):
    dtype = dtype_of(type_name)
    if fields := packed_fields(type_name):
        words = elements[..., 0].astype(np.int64)
        codes = [(words >> shift & 2**bits - 1) / REAL(2**bits - 1) for shift, bits in fields]
        return np.stack(codes, axis=-1)
    values, top = elements.astype(REAL), 256**dtype.itemsize - 1
    if dtype.kind == "i":
        return np.maximum(values / (top // 2), -1) if modern else (2 * values + 1) / top
    return values / top if dtype.kind == "u" else values


def unpack(elements, format_name, type_name, modern=False):
    values = components(elements, type_name, modern)
    rgba = np.zeros((*values.shape[:-1], 4), REAL)
    rgba[..., 3] = 1
    for index, name in enumerate(FORMATS[format_name]):
        for channel in "RGB" if name == "L" else name:
            rgba[..., "RGBA".index(channel)] = values[..., index]
    return rgba


def quantise(values, bits):
    return np.floor(np.clip(values, 0, 1) * (2**bits - 1) + REAL(0.5))


def pack(rgba, format_name, type_name, modern=False, sums_luminance=False):
    named = dict(zip("RGBA", np.moveaxis(rgba, -1, 0), strict=True))
    named["L"] = named["R"] + named["G"] + named["B"] if sums_luminance else named["R"]
    values = np.clip(np.stack([named[name] for name in FORMATS[format_name]], axis=-1), 0, 1)
    dtype = dtype_of(type_name)
    bits = 8 * dtype.itemsize
    if fields := packed_fields(type_name):
        parts = [quantise(values[..., i], n) * 2**shift for i, (shift, n) in enumerate(fields)]
        return sum(parts)[..., None].astype(dtype)
    if dtype.kind == "f":
        return values.astype(np.float32).astype(dtype)
    if dtype.kind == "u" or modern:
        return quantise(values, bits - (dtype.kind == "i")).astype(dtype)
    # Ties go up; the small term keeps an exact tie from rounding below itself.
    return np.floor((values * (2**bits - 1) - 1) / 2 + 0.5 + 1e-9).astype(dtype)


def channel_bits(internal_name):
    """Channel -> bits, from names like RGB5_A1, LUMINANCE6_ALPHA2 and R3_G3_B2."""
    if internal_name == "RGB565":
        return {"R": 5, "G": 6, "B": 5}
    name = re.sub(r"_EXT|_ARB|(?<=\d)F", "", internal_name)
    for word, letter in (("LUMINANCE", "R"), ("INTENSITY", "R"), ("ALPHA", "A"), ("RED", "R")):
        name = name.replace(word, letter)
    name = name.replace("DEPTH_COMPONENT", "R").replace("R_A", "RA")
    default = 24 if "DEPTH" in internal_name else 8
    groups = re.findall(r"([RGBA]+)(\d*)", name)
    return {channel: int(bits or default) for channels, bits in groups for channel in channels}


def store(rgba, internal_name):
    """What glGetTexImage starts from, once `rgba` is in a texture of this format."""
    texels = np.zeros_like(rgba, REAL)
    texels[..., 3] = 1
    for channel, bits in channel_bits(internal_name).items():
        values = rgba[..., "RGBA".index(channel)]
        if re.search(r"\dF", internal_name):
            values = values.clip(0, 1) if "DEPTH" in internal_name else values
            values = values.astype(np.float32).astype(f"f{bits // 8}")
        else:
            values = quantise(values, bits) / (2**bits - 1)
        texels[..., "RGBA".index(channel)] = values
    return texels


def byte_addresses(shape, element_bytes, store):
    """The address of every byte of (depth, height, width, elements) pixels (GL 2.1 §3.6.4)."""
    depth, height, width, count = shape
    alignment, length = store.get("ALIGNMENT", 4), store.get("ROW_LENGTH") or width
    pitch = element_bytes * count * length
    if element_bytes < alignment:
        pitch = alignment * -(-pitch // alignment)
    z, y, x, element, byte = np.ogrid[:depth, :height, :width, :count, :element_bytes]
    row = (store.get("SKIP_IMAGES", 0) + z) * (store.get("IMAGE_HEIGHT") or height)
    row = row + store.get("SKIP_ROWS", 0) + y
    byte = element_bytes - 1 - byte if store.get("SWAP_BYTES") else byte
    return (
        row * pitch + ((store.get("SKIP_PIXELS", 0) + x) * count + element) * element_bytes + byte
    )


def lay_out(elements, store, filler=0xEE):
    """Memory holding `elements` as `store` says, ending with the last pixel."""
    addresses = byte_addresses(elements.shape, elements.itemsize, store)
    memory = np.full(addresses.max() + 1, filler, np.uint8)
    memory[addresses] = np.ascontiguousarray(elements).view(np.uint8).reshape(addresses.shape)
    return memory.tobytes()


def random_store(rng, width, height, three_d=False):
    def sometimes(high):
        return int(rng.integers(1, high)) if rng.random() < 0.5 else 0

    store = {
        "ALIGNMENT": int(rng.choice([1, 2, 4, 8])),
        "SWAP_BYTES": int(rng.random() < 0.3),
        "SKIP_PIXELS": sometimes(6),
        "SKIP_ROWS": sometimes(4),
    }
    store["ROW_LENGTH"] = (extra := sometimes(9)) and width + extra
    if three_d:
        store["SKIP_IMAGES"] = sometimes(3)
        store["IMAGE_HEIGHT"] = (extra := sometimes(4)) and height + extra
    return store
