"""Barriers, derived from what each command says it reads and writes."""

from bisect import bisect_right
from collections.abc import Sequence

from ..core.api import NULL, Handle, ffi, fn, vk
from ..core.device import Counters
from ..storage.handles import DeviceBuffer, DeviceImage, Tracked
from ..storage.resources import WHOLE_IMAGE

GENERAL = vk.VK_IMAGE_LAYOUT_GENERAL
TRANSFER_SOURCE = vk.VK_IMAGE_LAYOUT_TRANSFER_SRC_OPTIMAL
TRANSFER_TARGET = vk.VK_IMAGE_LAYOUT_TRANSFER_DST_OPTIMAL
_OUR_STAGES = vk.VK_PIPELINE_STAGE_COMPUTE_SHADER_BIT | vk.VK_PIPELINE_STAGE_TRANSFER_BIT
_WRITES = vk.VK_ACCESS_SHADER_WRITE_BIT | vk.VK_ACCESS_TRANSFER_WRITE_BIT
_ACCESSES = _WRITES | vk.VK_ACCESS_SHADER_READ_BIT | vk.VK_ACCESS_TRANSFER_READ_BIT
_AFTER_WRITES = ffi.new(
    "VkMemoryBarrier*", (vk.VK_STRUCTURE_TYPE_MEMORY_BARRIER, NULL, _WRITES, _ACCESSES)
)
_BEFORE_HOST = ffi.new(
    "VkMemoryBarrier*",
    (vk.VK_STRUCTURE_TYPE_MEMORY_BARRIER, NULL, _WRITES, vk.VK_ACCESS_HOST_READ_BIT),
)
_EXTERNAL_FAMILY = 0xFFFFFFFE  # VK_QUEUE_FAMILY_EXTERNAL
_MAX_WRITTEN_EDGES = 4096
_ZERO = ffi.new("VkClearColorValue*")

# A side of a layout transition: stages, accesses, layout.
Side = tuple[int, int, int]


def _misses(edges: list[int] | None, part: range | None) -> bool:
    """Whether `part` is known to lie clear of the ranges that have these edges."""
    if edges is None or part is None or len(edges) >= _MAX_WRITTEN_EDGES:
        return False
    index = bisect_right(edges, part.start)
    return index % 2 == 0 and (index == len(edges) or part.stop <= edges[index])


class Barriers:
    """An epoch is the stretch between two barriers; within one, no two commands may conflict."""

    def __init__(self, counters: Counters) -> None:
        self._counters = counters
        self._epoch = 0

    def declare(
        self,
        commands: Handle,
        batch: int,
        reads: Sequence[Tracked],
        writes: Sequence[Tracked],
        *,
        copying: bool,
        part: range | None,
    ) -> None:
        """Make the resources ready for one command: a copy, or else a dispatch.

        If it writes one buffer alone, `part` may say which bytes.
        """
        for resources, layout in ((reads, TRANSFER_SOURCE), (writes, TRANSFER_TARGET)):
            for resource in resources:
                if isinstance(resource, DeviceImage):
                    self._prepare_image(commands, resource, layout if copying else GENERAL)
        epoch = self._epoch
        if any(resource.write_epoch == epoch for resource in reads) or any(
            resource.read_epoch == epoch
            or (resource.write_epoch == epoch and not _misses(resource.written_edges, part))
            for resource in writes
        ):
            fn.vkCmdPipelineBarrier(
                commands, _OUR_STAGES, _OUR_STAGES, 0, 1, _AFTER_WRITES, 0, NULL, 0, NULL
            )
            self._counters.barriers += 1
            self._epoch = epoch = epoch + 1
        for resource in reads:
            resource.read_epoch = epoch
            resource.last_batch = batch
        for resource in writes:
            edges = resource.written_edges
            if part is None:
                resource.written_edges = None
            elif edges is None or resource.write_epoch != epoch:
                resource.written_edges = [part.start, part.stop]
            else:
                index = bisect_right(edges, part.start)
                edges[index:index] = part.start, part.stop
            resource.write_epoch = epoch
            resource.last_batch = batch
            resource.writes += 1

    def _prepare_image(self, commands: Handle, image: DeviceImage, layout: int) -> None:
        if image.needs_clearing:
            image.needs_clearing = False
            self._prepare_image(commands, image, TRANSFER_TARGET)
            fn.vkCmdClearColorImage(commands, image.handle, TRANSFER_TARGET, _ZERO, 1, WHOLE_IMAGE)
            image.write_epoch = self._epoch
        if image.storage.current_layout != layout:
            before = (_OUR_STAGES, _WRITES, image.storage.current_layout)
            self.transition(commands, image.handle, before, (_OUR_STAGES, _ACCESSES, layout))
            image.storage.current_layout = layout
            image.read_epoch = image.write_epoch = -1  # the transition has ordered them

    def transition(self, commands: Handle, image: Handle, before: Side, after: Side) -> None:
        barrier = ffi.new(
            "VkImageMemoryBarrier*",
            {
                "sType": vk.VK_STRUCTURE_TYPE_IMAGE_MEMORY_BARRIER,
                "srcAccessMask": before[1],
                "dstAccessMask": after[1],
                "oldLayout": before[2],
                "newLayout": after[2],
                "srcQueueFamilyIndex": 0xFFFFFFFF,  # VK_QUEUE_FAMILY_IGNORED
                "dstQueueFamilyIndex": 0xFFFFFFFF,
                "image": image,
                "subresourceRange": WHOLE_IMAGE[0],
            },
        )
        fn.vkCmdPipelineBarrier(commands, before[0], after[0], 0, 0, NULL, 0, NULL, 1, barrier)
        self._counters.barriers += 1

    def acquire_from_importer(self, commands: Handle, buffer: DeviceBuffer, family: int) -> None:
        # From all stages, so that the barrier follows a semaphore wait.
        stages = vk.VK_PIPELINE_STAGE_ALL_COMMANDS_BIT, _OUR_STAGES
        self._change_owner(commands, buffer, stages, (0, _ACCESSES), (_EXTERNAL_FAMILY, family))
        buffer.read_epoch = buffer.write_epoch = -1  # the handover has ordered them

    def release_to_importer(self, commands: Handle, buffer: DeviceBuffer, family: int) -> None:
        stages = _OUR_STAGES, vk.VK_PIPELINE_STAGE_BOTTOM_OF_PIPE_BIT
        self._change_owner(commands, buffer, stages, (_WRITES, 0), (family, _EXTERNAL_FAMILY))

    def _change_owner(
        self,
        commands: Handle,
        buffer: DeviceBuffer,
        stages: tuple[int, int],
        accesses: tuple[int, int],
        families: tuple[int, int],
    ) -> None:
        kind, whole = (
            vk.VK_STRUCTURE_TYPE_BUFFER_MEMORY_BARRIER,
            (buffer.handle, 0, buffer.capacity),
        )
        barrier = ffi.new("VkBufferMemoryBarrier*", (kind, NULL, *accesses, *families, *whole))
        fn.vkCmdPipelineBarrier(commands, *stages, 0, 0, NULL, 1, barrier, 0, NULL)
        self._counters.barriers += 1

    def release_to_host(self, commands: Handle) -> None:
        """A fence alone does not make the device's writes visible to the host."""
        host = vk.VK_PIPELINE_STAGE_HOST_BIT
        fn.vkCmdPipelineBarrier(commands, _OUR_STAGES, host, 0, 1, _BEFORE_HOST, 0, NULL, 0, NULL)
        self._counters.barriers += 1
