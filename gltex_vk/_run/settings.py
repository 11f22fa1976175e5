"""What `gltex-vk run` tells the processes that it starts."""

import json
from pathlib import Path
from typing import NamedTuple


class Settings(NamedTuple):
    directory: str  # temporary: the library, the counts and the ledgers
    command: list[str]
    emulate: str
    profile: str
    device: str | None
    big_endian_words: bool
    swapped_packed_tokens: bool
    shared_memory: bool
    report: str | None
    quiet: bool

    @property
    def takes_all_uploads(self) -> bool:
        """A profile's rules can only apply to calls that we see."""
        return self.emulate == "all" or self.profile != "compat"

    @property
    def counts_path(self) -> Path:
        return Path(self.directory, "counts")

    def to_json(self) -> str:
        return json.dumps(self._asdict())

    @classmethod
    def from_json(cls, text: str) -> "Settings":
        return cls(**json.loads(text))
