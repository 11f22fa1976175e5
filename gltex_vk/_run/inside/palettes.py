"""Paletted textures. The indices are ours; the host gets the colours that they now stand for."""

from ..._commands.tables import palette_lookup
from ..._spec import enums as gl
from ..._spec.pixel_formats import Kind
from ..._state.imaging import ColorArray
from ..._transfer.description import Texels, Transfer
from .guest import DETAIL, Guest
from .handover import delivered, transit_format
from .uploads import define_on_host

_SHARED = gl.GL_SHARED_TEXTURE_PALETTE_EXT


def version_of(table: ColorArray) -> object:
    """Equal for as long as the table's entries are."""
    return table, table.buffer and table.buffer.writes


def refresh(guest: Guest) -> None:
    """Give the host each paletted level whose indices or palette have changed."""
    guest.driver.backend.batches.record_deferred()
    state = guest.state
    # The shared palette is a context's own, so only a change in this context's one counts.
    shared = state.arrays.get(_SHARED, ColorArray())
    shared_version = version_of(shared) if _SHARED in state.enabled else None
    shared_changed = shared_version != guest.shared_palette_version
    guest.shared_palette_version = shared_version
    for texture, baked in guest.group.baked.items():
        if not texture.name and texture is not state.default_textures[texture.target.enum]:
            continue
        palette, target = state.palette_of(texture), texture.target
        for (face, number), level in texture.levels.items():
            if level.format.kind is not Kind.INDEX:
                continue
            version = (
                level.size,
                level.image,
                level.image and level.image.writes,
                version_of(texture.palette),
            )
            if baked.get((face, number)) == version and not shared_changed:
                continue
            baked[face, number] = version
            plain = gl.GL_TEXTURE_2D if target.enum == DETAIL else target.enum
            shape = (
                target.faces[face] if target.faces else plain,
                number,
                level,
                palette.requested,
            )
            with guest.binding(texture):
                if level.image is None:
                    define_on_host(guest, *shape, None)
                    continue
                lookup = palette_lookup(guest.driver, texture, sampled=True)
                transfer = Transfer(
                    Texels(level.image, level.format.layout), None, *level.size, lookup
                )
                with delivered(guest, transfer, *transit_format(palette.format)) as pixels:
                    define_on_host(guest, *shape, pixels)
