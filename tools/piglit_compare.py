#!/usr/bin/env python3
"""Run piglit's texture tests with and without `gltex-vk run`, and list those that we break."""

import argparse
import ast
import gzip
import json
import os
import re
import subprocess
import sys
import tempfile
from collections import Counter
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from xml.etree import ElementTree

# Programs about texture images and the pixel path; not those about shaders or compression.
TEXTURE_GROUP = (
    r"^(?!.*(compress|s3tc|rgtc|bptc|astc|etc[12]|fxt1|latc|gles|glx|multisample|shader|gather))"
    r".*(teximage|texsubimage|tex-image|copytex|tex[13]d|tex-?border|texture-?storage|texwrap"
    r"|texture-(al|rg|packed)|pbo|pixel|generatemipmap|gen-|mipmap|imaging|palette|getteximage"
    r"|texredefine|tex-swizzle|texenv|push-?pop|dlist|streaming-texture|texobj|cubemap)"
)


def piglit_directory() -> Path:
    found = sorted(Path("/usr/lib").glob("*/piglit"))
    if not found:
        sys.exit("piglit is missing: apt-get install piglit")
    return found[0]


def commands(piglit: Path, pattern: str) -> Iterator[list[str]]:
    with gzip.open(piglit / "tests" / "opengl.xml.gz") as listing:
        tests = ElementTree.parse(listing).iterfind("Test[@type='gl']/option[@name='command']")
    for option in tests:
        command = ast.literal_eval(option.attrib["value"])
        if re.search(pattern, command[0]):
            yield [str(piglit / "bin" / command[0]), *command[1:], "-auto", "-fbo"]


def outcome(command: list[str], piglit: Path, timeout: float) -> str:
    environment = os.environ | {
        "PIGLIT_PLATFORM": "surfaceless_egl",
        "PIGLIT_SOURCE_DIR": str(piglit),
    }
    with tempfile.TemporaryDirectory() as scratch:
        limited = ["timeout", str(timeout), *command]
        done = subprocess.run(limited, env=environment, cwd=scratch, capture_output=True)
    results = re.findall(rb'^PIGLIT: (\{"result".*)', done.stdout, re.MULTILINE)
    if b"all calls now go" in done.stderr:
        return "fault"
    return (
        json.loads(results[-1])["result"]
        if results
        else "timeout"
        if done.returncode == 124
        else "crash"
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("pattern", nargs="?", default=TEXTURE_GROUP, help="of program names")
    parser.add_argument("--emulate", default="all", choices=["all", "missing"])
    parser.add_argument("--timeout", type=float, default=30, help="without us; ten times that with")
    options, piglit = parser.parse_args(), piglit_directory()
    wrapper = [sys.executable, "-m", "gltex_vk", "run", "--emulate", options.emulate, "--"]

    def compare(command: list[str]) -> str:
        if outcome(command, piglit, options.timeout) != "pass":
            return "do not pass without us"
        ours = outcome([*wrapper, *command], piglit, 10 * options.timeout)
        if ours == "pass":
            return "pass both ways"
        print(f"{ours}: {Path(command[0]).name} {' '.join(command[1:-2])}", flush=True)
        return "pass only without us"

    with ThreadPoolExecutor(os.cpu_count()) as pool:
        totals = Counter(pool.map(compare, commands(piglit, options.pattern)))
    print(", ".join(f"{count} {what}" for what, count in totals.items()))
    sys.exit(1 if totals["pass only without us"] else 0)


if __name__ == "__main__":
    main()
