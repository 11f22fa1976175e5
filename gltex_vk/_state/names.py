"""A namespace of GL object names."""

from typing import Generic, TypeVar

T = TypeVar("T")


class Names(Generic[T]):
    def __init__(self) -> None:
        self.objects: dict[int, T] = {}
        self._next = 1

    def generate(self, count: int) -> range:
        """Consecutive unused names. They stay reserved because none is ever given out twice."""
        first = self._next
        while taken := [name for name in range(first, first + count) if name in self.objects]:
            first = taken[-1] + 1
        self._next = first + count
        return range(first, self._next)
