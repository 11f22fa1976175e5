"""Makes picture files for the tests, with Debian's programs."""

import subprocess


def piped(command, data=b""):
    return subprocess.run(command.split(), input=data, capture_output=True, check=True).stdout


def ffmpeg(data, source_format, size, options):
    return piped(f"ffmpeg -f rawvideo -pix_fmt {source_format} -s {size} -i - {options} -", data)
