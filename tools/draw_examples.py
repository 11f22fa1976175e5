"""Draw the README's picture: four of examples/c, without and with `gltex-vk run`.

It needs a display, which `xvfb-run` gives.
"""

import argparse
import shlex
import subprocess
import sys
import tempfile
from pathlib import Path

from PIL import Image, ImageDraw, ImageFont

ROOT = Path(__file__).resolve().parent.parent
COMMAND = [sys.executable, "-m", "gltex_vk"]
EXAMPLES = ("palette_cycling", "interlaced_video", "detail_texture", "clipmap_flight")
WAYS = {"./program": [], "gltex-vk run --\n./program": [*COMMAND, "run", "-q", "--"]}
SIDE, GAP, LEFT, TOP = 192, 8, 136, 28


def built(name: str, directory: Path) -> Path:
    flags = shlex.split(subprocess.check_output([*COMMAND, "link-flags"], text=True))
    source, program = ROOT / "examples" / "c" / f"{name}.c", directory / name
    subprocess.run(["cc", source, "-o", program, *flags, "-lglut", "-lGL", "-lm"], check=True)
    return program


def frame(launcher: list[str], program: Path) -> Image.Image:
    """The square at the window's right. Alone, an example saves it and then reports GL errors."""
    snapshot = program.with_suffix(".ppm")
    snapshot.unlink(missing_ok=True)
    subprocess.run([*launcher, program, snapshot], check=bool(launcher))
    with Image.open(snapshot) as window:
        width, height = window.size
        return window.crop((width - height, 0, width, height)).resize((SIDE, SIDE))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("out", nargs="?", default=ROOT / "docs" / "without-and-with.png")
    out, step = parser.parse_args().out, SIDE + GAP
    sheet = Image.new("RGB", (LEFT + step * len(EXAMPLES), TOP + step * len(WAYS)), "#e8e8e8")
    pen, style = ImageDraw.Draw(sheet), {"fill": "black", "font": ImageFont.load_default(16)}
    with tempfile.TemporaryDirectory() as directory:
        for column, name in enumerate(EXAMPLES):
            program, left = built(name, Path(directory)), LEFT + step * column
            pen.text((left + SIDE // 2, TOP // 2), f"{name}.c", anchor="mm", **style)
            for row, launcher in enumerate(WAYS.values()):
                sheet.paste(frame(launcher, program), (left, TOP + step * row))
    for row, label in enumerate(WAYS):
        pen.text((GAP, TOP + step * row + SIDE // 2), label, anchor="lm", **style)
    sheet.save(out, optimize=True)


if __name__ == "__main__":
    main()
