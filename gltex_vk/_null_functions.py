"""PyOpenGL's way with a call that the GL lacks: it can be imported, and tests as false."""

from typing import Any

from ._errors import NullFunctionError


class NullFunction:
    def __init__(self, name: str) -> None:
        self.__name__ = name

    def __bool__(self) -> bool:
        return False

    def __call__(self, *args: Any, **keywords: Any) -> Any:
        raise NullFunctionError(
            f"{self.__name__}: gltex-vk does not have this call; test bool({self.__name__}) first"
        )

    def __repr__(self) -> str:
        return f"<{'' if self else 'null '}function {self.__name__}>"
