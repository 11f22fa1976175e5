"""gltex-vk run"""

import argparse
import os
import sys
from typing import NoReturn

from .._files.errors import FileError
from .._run.errors import SetupError
from .._run.launch.binaries import check_platform
from .._run.messages import say
from .._run.settings import MOST_PICTURE_BYTES, MOST_PICTURES, Settings

SUMMARY = "Run a GLX or EGL program with its texture path going through gltex-vk."


def _profile(name: str) -> str:
    if name.lower() != "compat":
        from .._spec.profiles import PROFILES

        if name.lower() not in PROFILES:
            raise argparse.ArgumentTypeError(f"{name!r} is not one of {', '.join(PROFILES)}")
    return name.lower()


def _path(text: str) -> str:
    if not text:
        raise argparse.ArgumentTypeError("the name is empty")
    return os.path.abspath(text)


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        "gltex-vk run", "%(prog)s [OPTIONS] -- PROGRAM [ARGUMENT]...", SUMMARY, allow_abbrev=False
    )
    option, switch = parser.add_argument, "store_true"
    option("command", nargs=argparse.REMAINDER, help=argparse.SUPPRESS)
    option(
        "--emulate",
        choices=("missing", "all"),
        default="missing",
        help="Only what the system's GL lacks or gets wrong (the default), or every upload.",
    )
    option(
        "--profile",
        type=_profile,
        default="compat",
        metavar="NAME",
        help="The rules to apply; see `gltex-vk upload --help`.",
    )
    option(
        "--impersonate",
        action=switch,
        help="Report the vendor, renderer, version and extensions of the profile's machine.",
    )
    option("--device", metavar="INDEX|NAME", help="The Vulkan device; see `gltex-vk info`.")
    option(
        "--big-endian-words",
        action=switch,
        help="Pixels of four bytes are written as 32-bit words, for a big-endian machine.",
    )
    option("--swapped-packed-tokens", action=switch, help="Its headers swap 5_6_5 and 2_3_3_REV.")
    option(
        "--shared-memory",
        action=argparse.BooleanOptionalAction,
        default=True,
        help="Hand texels over in shared memory where the drivers allow it.",
    )
    option(
        "--report",
        metavar="FILE",
        type=_path,
        help="Write what the program used, where, and what replaces it: as a page with thumbnails "
        "if FILE ends in .html, and otherwise as JSON.",
    )
    option(
        "--dump-textures",
        metavar="DIR",
        type=_path,
        help=f"Save each distinct converted texture there as a PNG, up to {MOST_PICTURES} files "
        f"and {MOST_PICTURE_BYTES >> 30} GiB of texels. With --emulate all, that is nearly every "
        "texture.",
    )
    option("-q", "--quiet", action=switch, help="Print no summary.")
    return parser


def _parse(arguments: list[str]) -> Settings:
    parser = _parser()
    options = parser.parse_args(arguments)
    if options.command[:1] == ["--"]:
        del options.command[0]
    if not options.command:
        parser.error("the program to run is missing")
    if options.impersonate:
        from .._spec.identities import IDENTITIES

        if options.profile not in IDENTITIES:
            parser.error(f"--impersonate needs --profile with a machine: {', '.join(IDENTITIES)}")
    return Settings(**vars(options))


def run(arguments: list[str]) -> NoReturn:
    settings = _parse(arguments)
    try:
        check_platform()
        if settings.report or settings.dump_textures:
            from .._run.launch.outputs import prepare_outputs

            prepare_outputs(settings)
        from .._run.launch import supervisor

        supervisor.run(settings)
    except (FileError, SetupError) as error:
        say(error)
        sys.exit(1)
