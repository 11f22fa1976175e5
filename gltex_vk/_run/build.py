"""Compiling the preloaded library, on first use."""

import hashlib
import os
import platform
import shlex
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from .. import _cache as cache

LIBRARY_NAME = "libgltex-vk.so"
_NATIVE = Path(__file__).parent / "native"
# -O2 makes the tail call that lookup.c relies on; -Bsymbolic keeps a program's own
# function pointers named after GL calls from taking the place of ours.
_FLAGS = (
    *("-std=gnu11", "-O2", "-fPIC", "-shared", "-fvisibility=hidden", "-pthread"),
    *("-Wl,-Bsymbolic", f"-Wl,-soname,{LIBRARY_NAME}"),
)


class SetupError(Exception):
    """Something that running C programs needs is missing."""


def _compile(header: str) -> bytes:
    compiler = shlex.split(os.environ.get("CC") or "cc")
    if not compiler or not shutil.which(compiler[0]):
        raise SetupError("this command needs a C compiler: apt-get install gcc libc6-dev")
    with tempfile.TemporaryDirectory() as directory:
        Path(directory, "entry_points.h").write_text(header)
        output = Path(directory, LIBRARY_NAME)
        sources = map(str, sorted(_NATIVE.glob("*.c")))
        done = subprocess.run(
            [*compiler, *_FLAGS, f"-I{directory}", "-o", str(output), *sources, "-ldl", "-lm"],
            stdin=subprocess.DEVNULL,
            capture_output=True,
            text=True,
        )
        if done.returncode:
            raise SetupError(f"{compiler[0]} could not build {LIBRARY_NAME}: {done.stderr.strip()}")
        return output.read_bytes()


def library() -> bytes:
    from .generate import c_source

    if sys.platform != "linux":
        raise SetupError("running C programs works on Linux only")
    header = c_source()
    sources = [header.encode(), *(path.read_bytes() for path in sorted(_NATIVE.glob("*.[ch]")))]
    recipe = repr((_FLAGS, platform.machine(), platform.libc_ver())).encode()
    name = f"shim-{hashlib.sha256(b''.join(sources) + recipe).hexdigest()[:24]}.bin"
    built = cache.load(name)
    if built is None:
        cache.store(name, built := _compile(header))
    return built
