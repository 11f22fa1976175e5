"""The exceptions and warnings that users see."""


class GLError(Exception):
    """A GL call was refused and had no effect.

    `err` is the GL error code, `call` the entry point and `description` the rule broken.
    """

    def __init__(self, err: int, description: str, call: str = "") -> None:
        super().__init__(err, description)
        self.err = err
        self.description = description
        self.call = call

    def __str__(self) -> str:
        return f"{self.call}: {self.description}" if self.call else self.description


class DeviceError(RuntimeError):
    """Vulkan or the shader compiler is missing or has failed."""


class ContextError(RuntimeError):
    """No context is current, or it is closed, or belongs to another thread or process."""


class PerformanceWarning(UserWarning):
    """A call works, but would be slow on the emulated machine."""
