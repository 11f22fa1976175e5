"""Running the C compiler."""

import os
import platform
import shlex
import shutil
import subprocess
import tempfile
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from ..errors import SetupError
from ..interface import header
from .glu_interface import glu_interface

_LAYER = Path(__file__).parent.parent / "layer"
_FINDER = Path(__file__).with_name("finder.c")
_GLU = Path(__file__).with_name("glu.c")
_SHARED = ("-std=gnu11", "-O2", "-Wall", "-Wextra", "-fPIC", "-shared", "-fvisibility=hidden")
# It is never unloaded, as it holds the program's contexts and has asked to hear of forks.
# It has its own stack unwinder, as old programs bring along old copies of libgcc_s.
_LAYER_FLAGS = ("-D_FILE_OFFSET_BITS=64", "-pthread", "-Wl,-z,nodelete", "-static-libgcc", "-ldl")
_FINDER_FLAGS = ("-nostdlib", "-ffreestanding", "-fno-stack-protector", "-fno-sanitize=all")


def compile_library(sources: Sequence[Path], flags: Sequence[str]) -> bytes:
    compiler = shlex.split(os.environ.get("CC") or "cc")
    if not compiler or not shutil.which(compiler[0]):
        raise SetupError("this command needs a C compiler: apt-get install gcc libc6-dev")
    with tempfile.TemporaryDirectory() as directory:
        output = Path(directory, "library.so")
        done = subprocess.run(
            [*compiler, *_SHARED, "-o", output, *sources, *flags],
            stdin=subprocess.DEVNULL,
            capture_output=True,
            text=True,
        )
        if done.returncode:
            raise SetupError(f"{compiler[0]} could not build our library: {done.stderr.strip()}")
        return output.read_bytes()


def _if_possible(sources: Sequence[Path], flags: Sequence[str]) -> bytes:
    try:
        return compile_library(sources, flags) if platform.machine() == "x86_64" else b""
    except SetupError:
        return b""


def _glu(*flags: str) -> bytes:
    """It depends on the real GLU by a name that only the finder knows."""
    with tempfile.TemporaryDirectory() as directory:
        Path(directory, "glu_interface.h").write_text(glu_interface(_GLU.read_text()))
        real = Path(directory, "real.so")
        real.write_bytes(
            _if_possible([], (*flags, "-Wl,-soname,gltexvk-real-glu", "-xc", os.devnull))
        )
        linked = ("-Wl,--no-as-needed", str(real), "-ldl")
        return _if_possible([_GLU], (*flags, f"-I{directory}", *linked))


def compile_all() -> tuple[bytes, ...]:
    """The layer, the finder and the front of GLU, each for this machine and for 32-bit x86."""
    own_code = "".join(path.read_text() for path in sorted(_LAYER.glob("*.[ch]")))
    with tempfile.TemporaryDirectory() as directory, ThreadPoolExecutor(2) as pool:
        Path(directory, "interface.h").write_text(header.declarations(own_code))
        Path(directory, "tables.c").write_text(header.definitions(own_code))
        sources = [*sorted(_LAYER.glob("*.c")), Path(directory, "tables.c")]
        flags = (f"-I{directory}", f"-I{_LAYER}", *_LAYER_FLAGS)
        jobs = (
            pool.submit(compile_library, sources, flags),
            pool.submit(_if_possible, sources, ("-m32", *flags)),
            pool.submit(_if_possible, [_FINDER], _FINDER_FLAGS),
            pool.submit(_if_possible, [_FINDER], ("-m32", *_FINDER_FLAGS)),
            pool.submit(_glu),
            pool.submit(_glu, "-m32"),
        )
        return tuple(job.result() for job in jobs)
