"""Where the package's own files are."""

from pathlib import Path

_PACKAGE = Path(__file__).resolve().parent
# A wheel holds the shaders inside the package; a checkout holds them beside it.
SHADERS = _PACKAGE / "_shaders" if (_PACKAGE / "_shaders").is_dir() else _PACKAGE.parent / "shaders"
