"""Setting up the environment in which a program runs."""

import os
import re
import sys
from pathlib import Path

import find_libpython

from .._spec.profiles import PROFILES
from . import owned
from .build import LIBRARY_NAME, SetupError, library
from .entry_points import ENTRIES
from .settings import Settings

# Run in a namespace of its own, as the program may be Python too. Users' text enters as literals.
_BOOTSTRAP = """
import os, signal, sys
try:
    if {root!a} not in sys.path:
        sys.path.insert(0, {root!a})
    sys.path += [entry for entry in {path!a} if entry not in sys.path]
    from gltex_vk._run.inside.bridge import start
    start({settings!a})
except BaseException as error:
    message = f"gltex-vk: cannot start ({{error}}); all calls now go to the system's GL\\n"
    os.write(2, message.encode(errors="replace"))
"""


def prepare(settings: Settings) -> dict[str, str]:
    """Fill the settings' directory, and return what the program's environment gains."""
    libpython = find_libpython.find_libpython()
    if not libpython or libpython.endswith(".a"):
        version = f"{sys.version_info.major}.{sys.version_info.minor}"
        raise SetupError(
            f"this command needs Python's shared library: apt-get install libpython{version}"
        )
    preloaded = Path(settings.directory, LIBRARY_NAME)
    if re.search(r"[\s:]", str(preloaded)):
        raise SetupError(f"LD_PRELOAD cannot hold {str(preloaded)!r}; set TMPDIR to a plainer path")
    preloaded.write_bytes(library())
    settings.counts_path.write_bytes(bytes(16 * len(ENTRIES)))

    profile = PROFILES[settings.profile]
    bootstrap = _BOOTSTRAP.format(
        root=str(Path(__file__).resolve().parents[2]),  # this very copy of the package must load
        path=list(filter(os.path.isabs, sys.path)),
        settings=settings._replace(command=[]).to_json(),
    )
    environment = {
        "LD_PRELOAD": ":".join(filter(None, [str(preloaded), os.environ.get("LD_PRELOAD")])),
        "GLTEX_VK_RUN_COUNTS": str(settings.counts_path),
        "GLTEX_VK_RUN_LIBPYTHON": libpython,
        "GLTEX_VK_RUN_PYTHON": sys.executable,
        "GLTEX_VK_RUN_BOOTSTRAP": f"exec({bootstrap!a}, {{}})",
        "GLTEX_VK_RUN_ADDED": " ".join(owned.advertised(profile)),
        "GLTEX_VK_RUN_HIDDEN": " ".join(owned.hidden(profile)),
    }
    if settings.takes_all_uploads or settings.big_endian_words or settings.swapped_packed_tokens:
        environment["GLTEX_VK_RUN_ALL_PIXELS"] = "1"
    return environment
