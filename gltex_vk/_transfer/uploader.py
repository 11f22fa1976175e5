"""Small uploads, for which a whole `Transfer` each would cost more than the pixels do."""

from abc import ABC, abstractmethod

from .resources import Image

MAX_PIXELS = 256 * 256
Corner = tuple[int, int, int]
Place = tuple[int, int, int, int, int, int]  # x, y, z, width, height, row step


class Uploader(ABC):
    """Made once for a pair of layouts and the operations between them."""

    @abstractmethod
    def write(self, image: Image, place: Place, data: memoryview, pitch: int) -> str | None:
        """Queue rows of client pixels, and name the path. None if they are too many for this."""
