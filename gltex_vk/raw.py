"""The parent of modules such as `raw.GL.VERSION.GL_1_0`, which editors import names from."""

import importlib

__path__: list[str] = []
importlib.import_module(".GL", __name__.rpartition(".")[0])  # which makes those modules
