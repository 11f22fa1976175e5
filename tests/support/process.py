"""Running the product in other processes, and choosing their Vulkan driver."""

import os
import subprocess
import sys
import textwrap
from pathlib import Path

ROOT = Path(__file__).parent.parent.parent


def _only(directory, pattern):
    found = sorted(Path(directory).glob(pattern))
    assert found, f"no {pattern} in {directory}; run tools/test to install it"
    return {"VK_ICD_FILENAMES": str(found[-1]), "VK_DRIVER_FILES": str(found[-1])}


DRIVERS = {
    "lavapipe": lambda: _only("/usr/share/vulkan/icd.d", "lvp_icd*.json"),
    "swiftshader": lambda: _only("/usr/lib/chromium", "vk_swiftshader_icd.json"),
}


def run(*command, env=None, cwd=None, timeout=240):
    done = subprocess.run(
        list(map(str, command)),
        env=os.environ | (env or {}),
        cwd=cwd,
        stdin=subprocess.DEVNULL,
        capture_output=True,
        text=True,
        timeout=timeout,
    )
    assert "Validation " not in done.stderr, done.stderr
    return done


def cli(*arguments, **options):
    return run(sys.executable, "-m", "gltex_vk", *arguments, **options)


def python(source, **options):
    return run(sys.executable, "-c", textwrap.dedent(source), **options)
