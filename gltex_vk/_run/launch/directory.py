"""The run's temporary directory, which only its user can enter."""

import os
import socket
from typing import BinaryIO, NamedTuple

from ..errors import SetupError
from ..interface import board
from ..interface.board import Cell
from ..settings import Settings

PATIENCE_VARIABLE = "GLTEX_VK_RUN_PATIENCE"
_DEFAULT_PATIENCE_SECONDS = 10.0
_LONGEST_PATH = 1000


def patience() -> float:
    """For how many seconds the service may show no progress before it counts as hung."""
    text = os.environ.get(PATIENCE_VARIABLE) or str(_DEFAULT_PATIENCE_SECONDS)
    try:
        if 0 < float(text) < 1e9:
            return float(text)
    except ValueError:
        pass
    raise SetupError(f"{PATIENCE_VARIABLE} is {text!r}, and must be a positive number of seconds")


def make_directory() -> str:
    parents = [os.environ.get("TMPDIR"), "/tmp", os.environ.get("XDG_RUNTIME_DIR"), "/var/tmp"]
    for parent in map(os.path.abspath, filter(None, parents)):
        path = os.path.join(parent, f"gltex-vk-{os.urandom(6).hex()}")
        try:
            # Libraries are loaded from there, by search paths that give these a meaning.
            if set(path) & set(":;$") or len(path) > _LONGEST_PATH:
                continue
            if not os.statvfs(parent).f_flag & os.ST_NOEXEC:
                os.mkdir(path, 0o700)
                return path
        except OSError:
            continue
    raise SetupError("no temporary directory can hold a library; set TMPDIR to one that can")


def remove_directory(path: str) -> None:
    import shutil

    shutil.rmtree(path, ignore_errors=True)


def bound_socket(directory: str, name: str, kind: int) -> socket.socket:
    """An address holds about 100 bytes, so it goes by way of a descriptor of the directory."""
    bound, descriptor = socket.socket(socket.AF_UNIX, kind), os.open(directory, os.O_PATH)
    try:
        bound.bind(f"/proc/self/fd/{descriptor}/{name}")
    finally:
        os.close(descriptor)
    return bound


class Accounts(NamedTuple):
    """What the report is made from. Being open, these outlast the directory."""

    board: BinaryIO
    ledger_keys: BinaryIO
    ledger_counts: BinaryIO
    pictures: BinaryIO

    def read(self) -> list[bytes]:
        return [os.pread(file.fileno(), os.fstat(file.fileno()).st_size, 0) for file in self]

    def cell(self, cell: Cell) -> int:
        return board.cells(os.pread(self.board.fileno(), board.FILE_BYTES, 0))[cell]


def open_accounts(settings: Settings) -> Accounts:
    size = board.BYTES_WITH_CALLERS if settings.wants_callers else board.FILE_BYTES
    contents = bytearray(settings.profile.encode().ljust(size, b"\0"))
    cells = board.cells(contents)
    cells[Cell.TAKES_ALL] = settings.takes_all_uploads
    cells[Cell.WANTS_CALLERS] = settings.wants_callers
    cells[Cell.WANTS_PICTURES] = settings.wants_pictures
    cells[Cell.IMPERSONATES] = settings.impersonate
    cells[Cell.BIG_ENDIAN_WORDS] = settings.big_endian_words
    cells[Cell.SWAPPED_PACKED_TOKENS] = settings.swapped_packed_tokens
    cells[Cell.PATIENCE_MS] = round(1000 * patience())
    names = (board.FILE_NAME, board.LEDGER_KEYS_NAME, board.LEDGER_COUNTS_NAME, board.PICTURES_NAME)
    paths = (os.path.join(settings.directory, name) for name in names)
    accounts = Accounts(*(open(path, "w+b", buffering=0) for path in paths))  # noqa: SIM115
    # Programs map the board, and would crash on a page that a full disk had cut off.
    if accounts.board.write(contents) != size:
        raise SetupError(f"{settings.directory} has no room")
    return accounts
