"""The Vulkan images of textures that are gone, kept for the next of the same size."""

from collections import Counter, defaultdict

from .handles import Storage

_LARGEST_BYTES = 1 << 20
_MOST_BYTES = 32 << 20
_MOST_IMAGES = 4096
_MOST_BLOCKS = 2  # one spare image keeps a whole block of device memory from being freed


class ImagePool:
    """Making an image costs far more than filling a small one, and programs reload whole chains."""

    def __init__(self) -> None:
        self._spare: defaultdict[object, list[Storage]] = defaultdict(list)
        self._blocks: Counter[object] = Counter()
        self._bytes = self._count = 0

    def take(self, shape: object) -> Storage | None:
        if not (spare := self._spare.get(shape)):
            return None
        storage = spare.pop()
        self._bytes -= storage.bytes
        self._count -= 1
        self._blocks[storage.block] -= 1
        if not self._blocks[storage.block]:
            del self._blocks[storage.block]
        return storage

    def give(self, shape: object, storage: Storage) -> None:
        """The device must have finished with it."""
        if storage.bytes > _LARGEST_BYTES:
            storage.scope.close()
            return
        # A full pool is of sizes that nobody has asked for again.
        if (
            self._bytes + storage.bytes > _MOST_BYTES
            or self._count == _MOST_IMAGES
            or (len(self._blocks) == _MOST_BLOCKS and storage.block not in self._blocks)
        ):
            self.empty()
        self._spare[shape].append(storage)
        self._bytes += storage.bytes
        self._count += 1
        self._blocks[storage.block] += 1

    def empty(self) -> None:
        while self._spare:
            for storage in self._spare.popitem()[1]:
                storage.scope.close()
        self._blocks.clear()
        self._bytes = self._count = 0
