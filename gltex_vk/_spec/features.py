"""Features that are parts of GL versions rather than extensions."""

ALWAYS = "always"
DESKTOP = "desktop GL"  # all but ES
LEGACY = "legacy GL"  # what the core profile removed
LUMINANCE = "luminance formats"
UNITS = "texture units"  # with cube maps, framebuffer objects and glGenerateMipmap
MODERN = "GL 2.1 and later"
SHORT_PACKED = "16-bit packed types"
PACKED_565 = "5_6_5 pixels"
POINT_SPRITES = "point sprite state"
DEPTH = "depth textures"
MIPMAP_HINT = "the mipmap hint"  # ES kept it, and the core profile did not
