"""gltex-vk selftest"""

import hashlib
import platform
from importlib import metadata

import typer

from .._context import Context
from . import options
from .info import describe


def selftest(device: options.Device = None) -> None:
    """Check this machine's device against numpy, and print a report to attach to a bug."""
    from .._bench.selftest import run

    lines, works = describe("compat", device)
    packages = ", ".join(f"{name} {metadata.version(name)}" for name in ("numpy", "vulkan"))
    print(
        *lines,
        f"Host: {platform.platform()}, Python {platform.python_version()}, {packages}",
        sep="\n",
    )
    if not works:
        raise typer.Exit(1)
    results = []
    with Context(device=device) as context:
        print("Checks:")
        for result in run(context):
            results.append(result)
            # Flushed at once, so that a crash in the driver still leaves the report so far.
            problem = f": {result.problem}" if result.problem else ""
            print(
                f"   {'FAIL' if problem else 'ok  '} {result.digest} {result.name}{problem}",
                flush=True,
            )
    failed = sum(result.problem is not None for result in results)
    digest = hashlib.sha256("".join(result.digest for result in results).encode()).hexdigest()[:12]
    seconds = sum(result.seconds for result in results)
    print(f"Digest of all texels: {digest}")
    print(f"{len(results) - failed} of {len(results)} checks passed in {seconds:.0f} s")
    raise typer.Exit(1 if failed else 0)
