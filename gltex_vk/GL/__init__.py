"""GL's texture and pixel calls, with the names and short forms of PyOpenGL's `OpenGL.GL`."""

import typing as _typing

from .. import error as error
from .. import extensions as extensions
from .._spec import enums as _enums
from ..error import GLError as GLError
from ..error import GLerror as GLerror
from . import _constants, _extension_modules, _typed_forms
from ._buffers import *
from ._color_tables import *
from ._control import *
from ._convolution import *
from ._environment import *
from ._framebuffers import *
from ._gets import *
from ._histogram import *
from ._images import *
from ._lists import *
from ._matrices import *
from ._pixels import *
from ._queries import *
from ._texture_parameters import *
from ._textures import *
from ._types import *

if _typing.TYPE_CHECKING:
    from .._spec.enums import *
else:
    globals().update(_constants.constants_of(_enums))
    __getattr__ = _extension_modules.missing_call
globals().update(_typed_forms.typed_forms())
_extension_modules.install()
