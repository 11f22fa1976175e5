"""Describing a texture for a Vulkan renderer."""

from .._spec import enums as gl
from .._spec.internal_formats import BASE_FORMATS
from .._spec.pixel_formats import Kind
from .._state.samplers import swizzled_channels
from .._state.textures import Level
from .._transfer.description import Texels
from .._transfer.export import Export, Shape, VulkanImage
from .._transfer.layout import ABSENT
from .._validation.errors import invalid_operation, invalid_value
from .driver import Driver
from .tables import palette_lookup

_SHAPES = {
    gl.GL_TEXTURE_1D: Shape.LINE,
    gl.GL_TEXTURE_1D_ARRAY: Shape.LINE_ARRAY,
    gl.GL_TEXTURE_2D_ARRAY: Shape.PLANE_ARRAY,
    gl.GL_TEXTURE_3D: Shape.VOLUME,
    gl.GL_TEXTURE_CUBE_MAP: Shape.CUBE,
}


def _interior(level: Level) -> Texels:
    """The texels inside the border, with the stored channels moved to the front."""
    assert level.image is not None
    layout = level.format.layout
    present = [field for field in layout.fields if field != ABSENT]
    return Texels(
        level.image, layout._replace(fields=(*present, *[ABSENT] * 4)[:5]), *level.borders
    )


def vulkan_image(driver: Driver, name: int) -> VulkanImage:
    state = driver.state
    texture = state.textures.objects.get(name) if name else state.default_textures[gl.GL_TEXTURE_2D]
    if texture is None:
        raise invalid_value(f"{name} is not the name of a texture")
    if texture.target.dimensions == 4 or texture.is_clipmap:
        raise invalid_operation(f"texture {name} is 4D or a clipmap, which Vulkan has no image for")
    chain, _ = texture.chain()
    if not chain:
        raise invalid_operation(f"texture {name} has no complete image at its base level")
    internal, operations = chain[0][0].format, None
    sampled, stored = (
        swizzled_channels(state, texture, chain[0][0]),
        BASE_FORMATS[internal.base].stored,
    )
    kept, channels = dict(zip(stored, "RGBA", strict=False)), len(stored)
    if internal.kind is Kind.INDEX:
        operations = palette_lookup(driver, texture, sampled=True)
        internal, kept, channels = (
            state.palette_of(texture).format,
            dict(zip("RGBA", "RGBA", strict=True)),
            4,
        )
    export = Export(
        _SHAPES.get(texture.target.enum, Shape.PLANE),
        channels,
        max(internal.bits),
        internal.is_float,
        "".join(source if source in "01" else kept[source] for source in sampled),
        [faces[0].interior for faces in chain],
        [[_interior(level) for level in faces] for faces in chain],
        operations,
    )
    return driver.backend.export(texture, export)
