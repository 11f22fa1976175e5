"""gltex-vk info"""

import textwrap

import typer

from .. import GL
from .._cache import cache_directory
from .._context import Context
from .._errors import DeviceError
from .._spec.names import enum_name
from .._version import __version__
from . import options


def _describe_compiler() -> list[str]:
    from .._vulkan.kernels import compiler

    return [
        f"Compiler: glslangValidator {compiler.compiler_version()} ({compiler.find_compiler()})",
        f"Shader cache: {cache_directory()}",
    ]


def _describe_devices(profile: str, device: str | None) -> list[str]:
    from .._vulkan.core.instance import instance

    with Context(profile, device=device) as context:
        driver = context._driver
        lines = ["Devices (* is in use):"]
        for adapter in instance().adapters():
            mark = "*" if adapter.index == driver.backend.adapter.index else " "
            lines.append(
                f" {mark} {adapter.index}: {adapter.name}, {adapter.kind}, "
                f"Vulkan {adapter.api_version}, driver {adapter.driver_version:#x}"
                f"{'' if adapter.usable else ', not usable'}"
            )
        lines.append(f"Limits (profile {profile}):")
        lines += [f"   {enum_name(name)}: {value}" for name, value in driver.state.limits.items()]
        extensions = GL.glGetString(GL.GL_EXTENSIONS).decode()
    wrapped = textwrap.wrap(extensions, 88, initial_indent="   ", subsequent_indent="   ")
    return [*lines, "Extensions:", *wrapped]


def describe(profile: str, device: str | None) -> tuple[list[str], bool]:
    """Lines about the installation, and whether it works."""
    lines, works = [f"gltex-vk {__version__}"], True
    for part in (_describe_compiler, lambda: _describe_devices(profile, device)):
        try:
            lines += part()
        except DeviceError as error:
            lines.append(f"Problem: {error}")
            works = False
    return lines, works


def info(profile: options.Profile = "compat", device: options.Device = None) -> None:
    """Show the devices, compiler, limits and extensions, or what is missing."""
    lines, works = describe(profile, device)
    print("\n".join(lines))
    raise typer.Exit(0 if works else 1)
