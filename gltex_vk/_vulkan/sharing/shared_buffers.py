"""Buffers that another API imports, and the turns that it and the device take with them."""

import os
from contextlib import ExitStack
from typing import NamedTuple

from ..core.api import Handle, vk
from ..core.device import Device
from ..recording.batches import Batches
from ..storage.handles import DeviceBuffer
from ..storage.resources import Resources
from . import external


class _Semaphores(NamedTuple):
    ready: Handle  # we signal it, after writing
    done: Handle  # the importer signals it, after reading


class ExportedBuffer:
    """The back end's SharedBuffer. All its Vulkan objects live as long as `buffer` does."""

    def __init__(
        self,
        device: Device,
        batches: Batches,
        buffer: DeviceBuffer,
        semaphores: _Semaphores | None,
        *,
        dedicated: bool,
    ) -> None:
        self.buffer = buffer
        self.memory_bytes = buffer.allocation.size
        self.dedicated = dedicated
        self._device = device
        self._batches = batches
        self._semaphores = semaphores
        self._released = False  # the first to use new memory owns it, with no barrier
        self._family = device.queue_family

    @property
    def has_semaphores(self) -> bool:
        return self._semaphores is not None

    def take_descriptors(self) -> list[int]:
        descriptors = [external.export_memory(self._device, self.buffer.allocation.block.handle)]
        with ExitStack() as on_failure:
            for semaphore in self._semaphores or ():
                on_failure.callback(os.close, descriptors[-1])
                descriptors.append(external.export_semaphore(self._device, semaphore))
            on_failure.pop_all()
        return descriptors

    def drop_semaphores(self) -> None:
        self._semaphores = None

    def acquire(self) -> None:
        if not self._released:
            return
        batches = self._batches
        # The wait goes with the barrier's batch. The barrier then holds back every later write,
        # in whichever batch that ends up.
        batches.barriers.acquire_from_importer(batches.record(), self.buffer, self._family)
        if self._semaphores:
            batches.start_after(self._semaphores.done)
        self._released = False

    def release(self) -> None:
        self.acquire()  # even a turn with no writes must use up the importer's signal
        batches = self._batches
        batches.barriers.release_to_importer(batches.record(), self.buffer, self._family)
        self._released = True
        if self._semaphores:
            batches.submit(signal=self._semaphores.ready)
        else:
            batches.finish()


def share_buffer(
    device: Device, resources: Resources, batches: Batches, size: int, *, semaphores: bool
) -> ExportedBuffer | None:
    features = external.buffer_features(device)
    if not features & vk.VK_EXTERNAL_MEMORY_FEATURE_EXPORTABLE_BIT:
        return None
    dedicated = bool(features & vk.VK_EXTERNAL_MEMORY_FEATURE_DEDICATED_ONLY_BIT)
    batches.make_room(size)
    buffer = resources.exportable_buffer(size, external.MEMORY_FD, dedicated=dedicated)
    pair = None
    if semaphores and external.can_export_semaphores(device):
        pair = _Semaphores(
            ready=external.exportable_semaphore(device, buffer.scope),
            done=external.exportable_semaphore(device, buffer.scope),
        )
    return ExportedBuffer(device, batches, buffer, pair, dedicated=dedicated)
