"""The restrictions of particular SGI machines on loading textures.

The IRIX page names few error codes. A refused size is INVALID_VALUE here, a refused format
INVALID_ENUM, and refused state INVALID_OPERATION.
"""

from .._spec import enums as gl
from .._spec.names import enum_name
from .._spec.profiles import Machine
from .._state.pixel_path import PixelPath
from .._state.state import State
from .._state.textures import Level, Size, Texture
from .errors import invalid_enum, invalid_operation, invalid_value


def _check_stages(state: State, machine: Machine, path: PixelPath, width: int) -> None:
    if path.convolution and not machine.convolves:
        raise invalid_operation(f"{machine.name} systems cannot convolve while loading a texture")
    if path.convolution and width % machine.width_step:
        raise invalid_value(
            f"{machine.name} systems need the convolved width to be a multiple of "
            f"{machine.width_step}, not {width}"
        )
    if {gl.GL_HISTOGRAM, gl.GL_MINMAX} & state.enabled and not machine.counts:
        raise invalid_operation(
            f"{machine.name} systems cannot run histogram or minmax while loading a texture"
        )


def check_image(
    state: State, machine: Machine, level: Level, path: PixelPath, *, loading: bool
) -> str | None:
    """Check a whole image, and return any advice on speed."""
    if level.borders[0] and not machine.borders:
        raise invalid_value(f"border is 1, but {machine.name} systems have no texture borders")
    if not loading:
        return None
    _check_stages(state, machine, path, level.size[0])
    # Refusing these would forbid the last levels of every mipmap chain.
    if level.size[0] % machine.width_step:
        return (
            f"{machine.name} systems load widths that are multiples of {machine.width_step} faster"
        )
    return None


def check_sub_image(
    state: State, machine: Machine, level: Level, path: PixelPath, x: int, width: int
) -> None:
    _check_stages(state, machine, path, width)
    if width % machine.width_step:
        raise invalid_value(
            f"{machine.name} systems need the width to be a multiple of {machine.width_step}, "
            f"not {width}"
        )
    right = x + width
    if right % machine.right_edge_step and right != level.size[0] - level.borders[0]:
        raise invalid_value(
            f"{machine.name} systems need xoffset + width to be the texture's right edge "
            f"or a multiple of {machine.right_edge_step}, not {right}"
        )


def check_sub_image_2d(
    state: State,
    machine: Machine,
    texture: Texture,
    number: int,
    pixels: tuple[int, int],
    region: tuple[Size, Size],
) -> str | None:
    """The RealityEngine's list for glTexSubImage2DEXT. Returns any advice on speed."""
    if not machine.sub_image_pixels:
        return None
    systems = f"{machine.name} systems"
    if pixels not in machine.sub_image_pixels:
        raise invalid_enum(f"{systems} do not take {' with '.join(map(enum_name, pixels))} here")
    if number:
        raise invalid_value(f"{systems} update level 0 only, not level {number}")
    if len(texture.levels) > 1:
        raise invalid_operation(f"{systems} cannot update a texture that has mipmap levels")
    if texture.levels[0, 0].had_pixels:
        raise invalid_operation(f"{systems} update only textures created with a NULL image")
    if state.pixel_modes[gl.GL_MAP_COLOR]:
        raise invalid_operation(f"{systems} cannot use pixel maps (GL_MAP_COLOR) on a sub-image")
    if state.write_row_step > 1:
        raise invalid_operation(f"{systems} cannot use GL_INTERLACE_SGIX on a sub-image")
    if any(value % machine.fast_step for part in region for value in part[:2]):
        return (
            f"{systems} are much faster when a sub-image's offsets and sizes "
            f"are multiples of {machine.fast_step}"
        )
    return None


def check_listable(state: State, call: str) -> None:
    machine = state.profile.machine
    if machine and machine.sub_image_pixels and call == "glTexSubImage2D":
        raise invalid_operation(f"{machine.name} systems cannot put this call in a display list")
