#!/usr/bin/env python3
"""Compare the frame rate of a program that uses nothing legacy, with and without `gltex-vk run`.

Needs a display: `xvfb-run tools/frame_rate.py` where there is none.
"""

import argparse
import statistics
import subprocess
import sys
import tempfile
from pathlib import Path

SOURCE = Path(__file__).parent.parent / "tests" / "c" / "frame_rate.c"


def frame_rate(*command: str) -> float:
    return float(subprocess.run(command, stdout=subprocess.PIPE, check=True).stdout)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rounds", type=int, default=21)
    rounds = parser.parse_args().rounds
    wrapper = (sys.executable, "-m", "gltex_vk", "run", "--quiet", "--")
    with tempfile.TemporaryDirectory() as directory:
        program = str(Path(directory, "frame_rate"))
        subprocess.run(["cc", "-O2", SOURCE, "-o", program, "-lglut", "-lGL"], check=True)
        pairs = [(frame_rate(program), frame_rate(*wrapper, program)) for _ in range(rounds)]
    alone, wrapped = (statistics.median(rates) for rates in zip(*pairs, strict=True))
    low, middle, high = statistics.quantiles(ours / theirs for theirs, ours in pairs)
    print(f"alone {alone:.0f} frames/s, under gltex-vk run {wrapped:.0f} frames/s")
    print(f"kept {middle:.1%}: the median of {rounds} pairs, quartiles {low:.1%} and {high:.1%}")


if __name__ == "__main__":
    main()
