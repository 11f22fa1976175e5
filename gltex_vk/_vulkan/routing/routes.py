"""Choosing how pixels get from a source to a target."""

import math
from enum import Enum, auto
from typing import cast

from ..._transfer.description import Memory, Texels, Transfer
from ..._transfer.layout import ALL_CHANNELS
from ..kernels.variants import same_bits
from ..pieces import COLUMN_STEP
from ..recording.copies import can_copy_rows
from ..storage.handles import DeviceImage

MAX_TILE_SIZE = 64
_WIDEST_STORE_BYTES = 32


class Route(Enum):
    COPY = auto()  # a transfer command, as the bits match
    STORE = auto()  # the shader stores each texel into the image, if there is one
    PACK = auto()  # the shader packs rows into a buffer, from which they are copied on
    IN_PLACE = auto()  # the shader packs rows into the target buffer, or a linear image's memory

    @property
    def path(self) -> str:
        return "copy" if self is Route.COPY else "compute"


def _can_copy(transfer: Transfer) -> bool:
    source, target, width, height, depth, operations, clamp = transfer
    if target is None or operations or not same_bits(source.layout, target.layout, clamp):
        return False
    for side in (source, target):
        if isinstance(side, Texels) and cast(DeviceImage, side.image).widened:
            return False
    if isinstance(source, Memory):
        return isinstance(target, Texels) and (
            isinstance(source.store, memoryview) or can_copy_rows(source, width, height, depth)
        )
    return _is_rectangle(source, width, height) and (
        isinstance(target, Memory) or target.row_step == 1
    )


def _is_rectangle(source: Texels, width: int, height: int) -> bool:
    """Whether the rows are neighbours, and lie wholly inside the image."""
    left, bottom, right, top = source.bounds()
    inside = left <= source.x <= right - width and bottom <= source.y <= top - height
    return inside and source.row_step == 1


def reads_own_rows(transfer: Transfer) -> bool:
    """Whether to read a linear image through its buffer, which fetches many texels at once."""
    source, target, width, height, _, operations, _ = transfer
    return (
        isinstance(source, Texels)
        and isinstance(target, Memory)
        and cast(DeviceImage, source.image).rows is not None
        and source.layout.bits == source.image.layout.bits
        and not (operations or target.layout.paired)
        and _is_rectangle(source, width, height)
    )


def _can_pack_in_place(transfer: Transfer, target: Memory) -> bool:
    """Whether the shader's stores, which are whole aligned runs, would touch only the pixels."""
    source, _, width, height, depth, _, _ = transfer
    if (
        isinstance(target.store, memoryview)
        or (isinstance(source, Memory) and source.store is target.store)
        or width % COLUMN_STEP
        or target.layout.bits % 8
    ):
        return False
    store_bytes = math.gcd(_WIDEST_STORE_BYTES, target.layout.row_bytes(COLUMN_STEP))
    starts = target.offset | target.row_pitch * (height > 1) | target.image_pitch * (depth > 1)
    # Rows that overlap must be written in order.
    return starts % store_bytes == 0 and target.rows_are_apart(width, height, depth)


def choose_route(transfer: Transfer, *, software: bool) -> Route:
    target = transfer.target
    if isinstance(target, Texels) and target.channels != ALL_CHANNELS:
        return Route.STORE
    # A field is copied as one region for each row, and a GPU's driver may blit each.
    is_field = isinstance(target, Texels) and target.row_step > 1
    if _can_copy(transfer) and (software or not is_field):
        return Route.COPY
    if isinstance(target, Memory):
        return Route.IN_PLACE if _can_pack_in_place(transfer, target) else Route.PACK
    # A software device stores to a buffer several times faster than to an image.
    if target is None or not software or transfer.width <= MAX_TILE_SIZE:
        return Route.STORE
    image = cast(DeviceImage, target.image)
    if image.rows and (target.x | transfer.width) % COLUMN_STEP == 0:
        return Route.IN_PLACE
    return Route.STORE if image.widened else Route.PACK


def is_tile(transfer: Transfer, route: Route, reach: int) -> bool:
    """Whether an upload is small and plain enough to be merged with its neighbours."""
    source, target, width, height, depth, operations, _ = transfer
    return (
        max(width, height) <= MAX_TILE_SIZE
        and depth == 1
        and isinstance(source, Memory)
        and isinstance(target, Texels)
        and target.channels == ALL_CHANNELS
        and source.layout.bits > 1
        and not (operations and operations.tally)
        and (route is not Route.COPY or target.row_step == 1)
        and (isinstance(source.store, memoryview) or source.span(width, height, 1) <= reach)
    )
