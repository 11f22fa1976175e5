"""Prints why a name picks no Vulkan device, if so. The launcher must not load a driver itself."""

import sys

from ..._errors import DeviceError


def main() -> None:
    try:
        from ..._vulkan.core.instance import choose_adapter, instance

        choose_adapter(instance().adapters(), sys.argv[1])
    except DeviceError as error:
        print(error)


if __name__ == "__main__":
    main()
