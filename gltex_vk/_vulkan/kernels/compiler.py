"""GLSL to SPIR-V, by running glslangValidator."""

import functools
import hashlib
import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from ... import _cache as cache
from ..._errors import DeviceError
from ..._paths import SHADERS
from .constants import glsl_header

_TIMEOUT_SECONDS = 60


def find_compiler() -> str:
    if chosen := os.environ.get("GLTEX_VK_GLSLANG"):
        if found := shutil.which(chosen):
            return found
        raise DeviceError(f"GLTEX_VK_GLSLANG names {chosen!r}, which is not a program")
    wheel_directories = (str(Path(entry, "cmeel.prefix", "bin")) for entry in sys.path if entry)
    found = shutil.which("glslangValidator", path=os.pathsep.join(wheel_directories))
    if found := found or shutil.which("glslangValidator"):
        return found
    raise DeviceError(
        "the shader compiler glslangValidator is missing; install it with "
        "'apt-get install glslang-tools', 'brew install glslang' or the Vulkan SDK"
    )


def _run_compiler(*arguments: str) -> str:
    compiler = find_compiler()
    environment = dict(os.environ)
    if (prefix := Path(compiler).parent.parent).name == "cmeel.prefix":
        # The wheel's program does not find its own libraries.
        libraries = [str(prefix / "lib"), os.getenv("LD_LIBRARY_PATH")]
        environment["LD_LIBRARY_PATH"] = os.pathsep.join(filter(None, libraries))
    try:
        done = subprocess.run(
            [compiler, *arguments],
            env=environment,
            stdin=subprocess.DEVNULL,
            capture_output=True,
            text=True,
            timeout=_TIMEOUT_SECONDS,
        )
    except (OSError, subprocess.TimeoutExpired) as error:
        raise DeviceError(f"{compiler} did not run: {error}") from error
    if done.returncode:
        raise DeviceError(f"{compiler} failed: {(done.stdout + done.stderr).strip()}")
    return done.stdout


def compiler_version() -> str:
    return _run_compiler("--version").partition("\n")[0].rpartition(":")[2].strip()


@functools.cache
def _sources_digest() -> bytes:
    sources = (path.read_bytes() for path in sorted(SHADERS.iterdir()))
    return hashlib.sha256(b"".join(sources) + glsl_header().encode()).digest()


@functools.cache
def spirv(shader: str, defines: tuple[str, ...]) -> bytes:
    key = hashlib.sha256(_sources_digest() + repr(defines).encode()).hexdigest()[:24]
    name = f"{shader}-{key}.spv"
    if cached := cache.load(name):
        return cached
    with tempfile.TemporaryDirectory() as directory:
        Path(directory, "constants.glsl").write_text(glsl_header())
        output = Path(directory, name)
        _run_compiler(
            *("-V", "--target-env", "vulkan1.1", f"-I{directory}", "-o", str(output)),
            *(f"-D{define}" for define in defines),
            str(SHADERS / f"{shader}.comp"),
        )
        code = output.read_bytes() if output.exists() else b""
    if not code:
        raise DeviceError(f"{find_compiler()} wrote no SPIR-V for {shader}.comp")
    cache.store(name, code)
    return code
