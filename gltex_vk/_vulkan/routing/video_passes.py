"""4:2:2 transfers that take more than one pass, by way of floats in a buffer.

Pixels that run across words become a row of floats, one for each element, in which every pair is
whole. Chroma is averaged for packing once the stages have run, so that they see each pixel once.
"""

from collections.abc import Callable

from ..._transfer.description import Memory, Transfer
from ..._transfer.layout import (
    ABSENT,
    RGBA32F,
    Chroma,
    Encoding,
    Field,
    Layout,
    Model,
    plain_layout,
)
from ..._transfer.resources import Buffer
from ..pieces import padded_row

ZeroedBuffer = Callable[[int], Buffer]  # of that many bytes

_ELEMENT_BITS = 10
_WORD = Layout(
    32, Encoding.UNORM, (*(Field(at, _ELEMENT_BITS) for at in (22, 12, 2)), ABSENT, ABSENT)
)
_WORD_AS_FLOATS = plain_layout(Encoding.FLOAT, 32, 3)


def needs_passes(transfer: Transfer) -> bool:
    source, target = transfer.source.layout, transfer.target and transfer.target.layout
    return source.straddles or bool(target and (target.straddles or target.chroma))


def _rows(new_buffer: ZeroedBuffer, layout: Layout, width: int, height: int, depth: int) -> Memory:
    pitch = padded_row(width, layout.bits)
    return Memory(new_buffer(pitch * height * depth), layout, 0, pitch, pitch * height)


def _spread(
    new_buffer: ZeroedBuffer, pixels: Memory, width: int, height: int, depth: int
) -> tuple[Transfer, Memory]:
    """For pixels that run across 10-bit words: a transfer that makes each element a float, and
    where the same pixels lie among those floats."""
    layout = pixels.layout
    size = layout.row_bytes(width, pixels.first_bit) // 4, height, depth
    words = pixels._replace(layout=_WORD._replace(swap=layout.swap), first_bit=0)
    floats = _rows(new_buffer, _WORD_AS_FLOATS, *size)
    fields = tuple(Field(*(32 * n // _ELEMENT_BITS for n in field)) for field in layout.fields)
    layout = layout._replace(
        bits=64, encoding=Encoding.FLOAT, fields=fields, swap=1, straddles=False
    )
    skipped = 4 * pixels.first_bit // _ELEMENT_BITS
    return Transfer(words, floats, *size), floats._replace(layout=layout, offset=skipped)


def video_passes(transfer: Transfer, new_buffer: ZeroedBuffer) -> list[Transfer]:
    source, target, width, height, depth, operations, clamp = transfer
    before: list[Transfer] = []
    after: list[Transfer] = []
    if isinstance(source, Memory) and source.layout.straddles:
        spreading, source = _spread(new_buffer, source, width, height, depth)
        before.append(spreading)
    if operations and operations.convolution:
        width, height = operations.convolution.output_size(width, height)
    if isinstance(target, Memory) and target.layout.straddles:
        spreading, target = _spread(new_buffer, target, width, height, depth)
        assert spreading.target is not None
        after.append(spreading._replace(source=spreading.target, target=spreading.source))
    if isinstance(target, Memory) and target.layout.chroma:
        if source.layout.encoding == Encoding.UINT and source.layout.model != Model.INDEX:
            # A histogram's counts would not survive as floats.
            target = target._replace(layout=target.layout._replace(chroma=Chroma.NEAREST))
        else:
            colors = _rows(new_buffer, RGBA32F, width, height, depth)
            after.insert(0, Transfer(colors, target, width, height, depth, None, clamp))
            target, clamp = colors, False
    return [*before, transfer._replace(source=source, target=target, clamp=clamp), *after]
