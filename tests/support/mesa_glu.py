"""Mesa's GLU through PyOpenGL, as a fixture."""

import pytest

from .calls import set_store


@pytest.fixture
def mesa_glu(mesa):
    from OpenGL import GLU

    def reset_stores():
        for side in ("PACK", "UNPACK"):
            set_store(side, {}, mesa)

    reset_stores()
    yield GLU
    reset_stores()
