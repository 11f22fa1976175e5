"""Timer query objects."""

from dataclasses import dataclass
from typing import Any


@dataclass(eq=False)
class Query:
    name: int
    target: int
    start: Any = None  # the back end's timestamps; a GL_TIMESTAMP query has only an end
    end: Any = None
