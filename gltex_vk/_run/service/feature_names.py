"""The legacy features that the service notices. Formats go by their GL names instead."""

from enum import StrEnum


class Feature(StrEnum):
    """The values are the report's words. Each needs a row in report/advice.py."""

    COLOR_TABLE = "colour table"
    CONVOLUTION = "convolution"
    COLOR_MATRIX = "colour matrix"
    HISTOGRAM_OR_MINMAX = "histogram or minmax"
    INTERLACE = "interlace"
    PALETTED_TEXTURE = "paletted texture"
    DETAIL_TEXTURE = "detail texture"
    SHARPEN_TEXTURE = "sharpen texture"
    TEXTURE_SELECT = "texture select"
    TEXTURE_4D = "4D texture"
    TEXTURE_BORDER = "texture border"
    FILTER4 = "filter4"
    CLIPMAP = "clipmap"
    COORDINATE_CLAMP = "texture coordinate clamp"
    SHADOW = "SGI shadow"
    SHADOW_AMBIENT = "shadow ambient"
    LOD_BIAS = "LOD bias by axis"
    ADD_ENVIRONMENT = "SGI's GL_ADD"
    TEXTURE_SCALE_AND_BIAS = "texture scale and bias"
    TEXTURE_COLOR_TABLE = "texture colour table"
    PIXEL_TEXTURE = "pixel texture"
