"""Assembling a texture's levels into the mip-mapped image that a renderer samples."""

import weakref
from typing import Any

from ..._errors import DeviceError
from ..._transfer.description import Memory, Texels, Transfer
from ..._transfer.export import Export, Shape, VulkanImage
from ..._transfer.layout import Encoding, Layout, plain_layout
from ..core.api import NULL, fn, vk
from ..core.device import Device
from ..recording.barriers import TRANSFER_TARGET
from ..recording.batches import Batches
from ..routing.transfers import Transfers
from ..storage.memory import Usage
from ..storage.resources import Resources
from .fences import ReadyFences

_READ_ONLY = vk.VK_IMAGE_LAYOUT_SHADER_READ_ONLY_OPTIMAL
_ANYWHERE = vk.VK_PIPELINE_STAGE_ALL_COMMANDS_BIT
_COPYING = (vk.VK_PIPELINE_STAGE_TRANSFER_BIT, vk.VK_ACCESS_TRANSFER_WRITE_BIT, TRANSFER_TARGET)
# Shape -> image type, view type, and the axis of a level's size that counts layers.
_SHAPES = {
    Shape.LINE: (vk.VK_IMAGE_TYPE_1D, vk.VK_IMAGE_VIEW_TYPE_1D, None),
    Shape.LINE_ARRAY: (vk.VK_IMAGE_TYPE_1D, vk.VK_IMAGE_VIEW_TYPE_1D_ARRAY, 1),
    Shape.PLANE: (vk.VK_IMAGE_TYPE_2D, vk.VK_IMAGE_VIEW_TYPE_2D, None),
    Shape.PLANE_ARRAY: (vk.VK_IMAGE_TYPE_2D, vk.VK_IMAGE_VIEW_TYPE_2D_ARRAY, 2),
    Shape.VOLUME: (vk.VK_IMAGE_TYPE_3D, vk.VK_IMAGE_VIEW_TYPE_3D, None),
    Shape.CUBE: (vk.VK_IMAGE_TYPE_2D, vk.VK_IMAGE_VIEW_TYPE_CUBE, None),
}
_SWIZZLES = {name: getattr(vk, f"VK_COMPONENT_SWIZZLE_{name}") for name in "RGBA"}
_SWIZZLES |= {"0": vk.VK_COMPONENT_SWIZZLE_ZERO, "1": vk.VK_COMPONENT_SWIZZLE_ONE}


def _extent_and_layers(
    shape: Shape, size: tuple[int, int, int]
) -> tuple[tuple[int, int, int], int]:
    axis = _SHAPES[shape][2]
    if axis is None:
        return size, 1
    return (size[0], size[1] if axis == 2 else 1, 1), size[axis]


class _Assembled:
    def __init__(self, recipe: object, image: VulkanImage, fences: ReadyFences) -> None:
        self.recipe = recipe
        self.image = image
        self.fences = fences
        self.versions: dict[tuple[int, int], object] = {}  # of what it holds, by level and face


class Exports:
    def __init__(
        self, device: Device, resources: Resources, batches: Batches, transfers: Transfers
    ) -> None:
        self._device = device
        self._resources = resources
        self._batches = batches
        self._transfers = transfers
        self._assembled: weakref.WeakKeyDictionary[Any, _Assembled] = weakref.WeakKeyDictionary()

    def _format(self, export: Export) -> tuple[int, Layout]:
        """The narrowest that loses nothing. Only the 16-bit UNORM formats are optional."""
        channels = 4 if export.channels == 3 else export.channels
        narrow = [(16, "SFLOAT")] if export.is_float else [(8, "UNORM"), (16, "UNORM")]
        for bits, kind in [*narrow, (32, "SFLOAT")]:
            name = "".join(f"{channel}{bits}" for channel in "RGBA"[:channels])
            image_format = getattr(vk, f"VK_FORMAT_{name}_{kind}")
            usable = self._device.adapter.supports(
                image_format, vk.VK_FORMAT_FEATURE_SAMPLED_IMAGE_BIT
            )
            if bits >= export.bits and usable:
                break
        encoding = Encoding.UNORM if kind == "UNORM" else Encoding.FLOAT
        return image_format, plain_layout(encoding, bits, channels)

    def _new_image(self, export: Export, image_format: int) -> tuple[VulkanImage, ReadyFences]:
        device, (image_type, view_type, _) = self._device, _SHAPES[export.shape]
        extent, layers = _extent_and_layers(export.shape, export.sizes[0])
        layers *= len(export.sources[0])
        if image_type == vk.VK_IMAGE_TYPE_1D and extent[0] > device.limits.maxImageDimension1D:
            raise MemoryError(f"the device has no 1D image {extent[0]} texels wide")
        if export.swizzle != "RGBA" and not device.swizzles_views:
            raise DeviceError(
                "the texture needs a swizzled view: create the device with the portability "
                "subset's imageViewFormatSwizzle, and name that in VulkanDevice's features"
            )
        # Filled in below: the scope needs an owner, and the owner needs the scope's handles.
        image = VulkanImage.__new__(VulkanImage)
        scope = device.scope_of_lent(image)
        handle, view, _ = self._resources.raw_image(
            scope,
            view_type,
            tuple(_SWIZZLES[name] for name in export.swizzle),
            flags=vk.VK_IMAGE_CREATE_CUBE_COMPATIBLE_BIT if export.shape is Shape.CUBE else 0,
            imageType=image_type,
            format=image_format,
            extent=extent,
            mipLevels=len(export.sizes),
            arrayLayers=layers,
            usage=vk.VK_IMAGE_USAGE_SAMPLED_BIT
            | vk.VK_IMAGE_USAGE_TRANSFER_SRC_BIT
            | vk.VK_IMAGE_USAGE_TRANSFER_DST_BIT,
        )
        VulkanImage.__init__(
            image,
            instance=device.instance,
            physical_device=device.adapter.handle,
            device=device.handle,
            queue=device.queue,
            queue_family=device.queue_family,
            image=handle,
            view=view,
            view_type=view_type,
            format=image_format,
            layout=_READ_ONLY,
            extent=extent,
            levels=len(export.sizes),
            layers=layers,
            fence=NULL,  # until the first copy
        )
        return image, ReadyFences(device, scope)

    def _packed(
        self, export: Export, source: Texels, size: tuple[int, int, int], layout: Layout
    ) -> Any:
        pitch = layout.row_bytes(size[0])
        buffer = self._resources.buffer(pitch * size[1] * size[2], Usage.DEVICE)
        target = Memory(buffer, layout, 0, pitch, pitch * size[1])
        self._transfers.run(Transfer(source, target, *size, export.operations, not export.is_float))
        return buffer

    def export(self, texture: object, export: Export) -> VulkanImage:
        """Levels that have not changed since the last call for `texture` are not copied again."""
        self._batches.record_deferred()
        image_format, layout = self._format(export)
        recipe = (export.shape, image_format, export.swizzle, export.sizes)
        assembled = self._assembled.get(texture)
        if assembled is None or assembled.recipe != recipe:
            assembled = _Assembled(recipe, *self._new_image(export, image_format))
        versions = {
            (level, face): (weakref.ref(source.image), source.image.writes, export.operations)
            for level, faces in enumerate(export.sources)
            for face, source in enumerate(faces)
        }
        packed = {
            (level, face): self._packed(
                export, export.sources[level][face], export.sizes[level], layout
            )
            for (level, face), version in versions.items()
            if version != assembled.versions.get((level, face))
        }
        if packed:
            # Forgotten first, so that after a failure half way the next call starts afresh.
            assembled.versions = {}
            self._copy_in(export, assembled.image, packed, keep_rest=len(packed) < len(versions))
            # The image is frozen only to its user.
            object.__setattr__(assembled.image, "fence", assembled.fences.after_submitted_work())
            assembled.versions = dict(versions)
        self._assembled[texture] = assembled
        return assembled.image

    def _copy_in(
        self,
        export: Export,
        image: VulkanImage,
        packed: dict[tuple[int, int], Any],
        *,
        keep_rest: bool,
    ) -> None:
        """A barrier reaches across submissions, so these two order the renderer's frames too."""
        batches, device = self._batches, self._device
        commands = batches.record(reads=list(packed.values()), copying=True)
        old_layout = _READ_ONLY if keep_rest else vk.VK_IMAGE_LAYOUT_UNDEFINED
        batches.barriers.transition(commands, image.image, (_ANYWHERE, 0, old_layout), _COPYING)
        for (level, face), buffer in packed.items():
            extent, layers = _extent_and_layers(export.shape, export.sizes[level])
            part = (vk.VK_IMAGE_ASPECT_COLOR_BIT, level, face, layers)
            region = (0, 0, 0, part, (0, 0, 0), extent)
            fn.vkCmdCopyBufferToImage(
                commands, buffer.handle, image.image, TRANSFER_TARGET, 1, [region]
            )
            device.counters.copies += 1
        readable = (_ANYWHERE, vk.VK_ACCESS_SHADER_READ_BIT, _READ_ONLY)
        batches.barriers.transition(commands, image.image, _COPYING, readable)
        batches.submit()
