"""What `gltex-vk run` was asked to do."""

from typing import NamedTuple

# Where the service finds its sockets: the one that layers connect to, and one that stays open for
# as long as any program of the run lives.
LISTENER_DESCRIPTOR, LIFELINE_DESCRIPTOR = 3, 4
# Of converted textures, for --dump-textures and for the report's page.
MOST_PICTURES, MOST_PICTURE_BYTES = 256, 1 << 30


class Settings(NamedTuple):
    command: list[str]
    emulate: str = "missing"
    profile: str = "compat"
    impersonate: bool = False
    device: str | None = None
    big_endian_words: bool = False
    swapped_packed_tokens: bool = False
    shared_memory: bool = True
    report: str | None = None
    dump_textures: str | None = None
    quiet: bool = False
    directory: str = ""  # temporary: the layer's libraries, the board, the ledger and the sockets

    @property
    def takes_all_uploads(self) -> bool:
        """A profile's rules can only apply to calls that the service sees."""
        return self.emulate == "all" or self.profile != "compat"

    @property
    def wants_callers(self) -> bool:
        return not self.quiet or self.report is not None

    @property
    def wants_page(self) -> bool:
        return self.report is not None and self.report.lower().endswith((".html", ".htm"))

    @property
    def wants_pictures(self) -> bool:
        return self.wants_page or self.dump_textures is not None

    def to_json(self) -> str:
        import json  # not before it is needed, as the program is waiting to start

        return json.dumps(self._asdict())

    @classmethod
    def from_json(cls, text: str) -> "Settings":
        import json

        return cls(**json.loads(text))
