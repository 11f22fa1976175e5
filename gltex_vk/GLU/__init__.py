"""GLU's image calls and strings, with the names of PyOpenGL's `OpenGL.GLU`."""

import typing as _typing

from .._null_functions import NullFunction as _NullFunction
from ..error import GLError as GLError
from ..error import GLUError as GLUError
from ..GL._constants import constants_of as _constants_of
from . import _enums
from ._mipmaps import gluBuild1DMipmapLevels as gluBuild1DMipmapLevels
from ._mipmaps import gluBuild1DMipmaps as gluBuild1DMipmaps
from ._mipmaps import gluBuild2DMipmapLevels as gluBuild2DMipmapLevels
from ._mipmaps import gluBuild2DMipmaps as gluBuild2DMipmaps
from ._mipmaps import gluBuild3DMipmapLevels as gluBuild3DMipmapLevels
from ._mipmaps import gluBuild3DMipmaps as gluBuild3DMipmaps
from ._scale_image import gluScaleImage as gluScaleImage
from ._strings import gluCheckExtension as gluCheckExtension
from ._strings import gluErrorString as gluErrorString
from ._strings import gluGetString as gluGetString

if _typing.TYPE_CHECKING:
    from ._enums import *  # noqa: F403
else:
    globals().update(_constants_of(_enums))

    def __getattr__(name: str) -> _NullFunction:
        """So that a module which also draws can still be imported."""
        if name in _enums._CALLS:
            return _NullFunction(name)
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
