"""Why no reader takes a file: it is of another kind, or damaged, or was handled as text."""

from .other_kinds import name_and_cause

TEXT_MODE = "it was damaged by a text-mode transfer; copy it again as binary"
_MAGIC_NUMBERS = (
    b"\x01\xda",
    b"\x89PNG\r\n\x1a\n",
    b"\xff\xd8\xff",
    b"\xabKTX 11\xbb\r\n\x1a\n",
    b"\xabKTX 20\xbb\r\n\x1a\n",
)


def has_only_dos_line_ends(data: bytes) -> bool:
    return 0 < data.count(b"\n") == data.count(b"\r\n")


def _mangled(magic: bytes) -> set[bytes]:
    latin = magic.decode("latin-1")
    forms = {
        magic.replace(b"\n", b"\r\n"),
        magic.replace(b"\r\n", b"\n").replace(b"\n", b"\r\n"),
        magic.replace(b"\r\n", b"\n"),
        magic.replace(b"\n", b"\r"),
        bytes(byte & 0x7F for byte in magic),
        magic.decode("utf-8", "replace").encode(),
        magic.decode("cp1252").encode(),
        b"\xef\xbb\xbf" + magic,
        *(latin.encode(encoding) for encoding in ("utf-8", "utf-8-sig", "utf-16")),
    }
    return forms - {magic}


def why_unrecognised(data: bytes) -> str:
    if not data:
        return "it is empty"
    if any(data.startswith(form) for magic in _MAGIC_NUMBERS for form in _mangled(magic)):
        return TEXT_MODE
    if data.startswith(b"\xda\x01"):
        return "it is an SGI image with its bytes swapped; 'dd conv=swab' may mend it"
    if any(data.startswith(magic[: len(data)]) for magic in _MAGIC_NUMBERS):
        return "it is truncated or damaged within its header"
    return name_and_cause(data) or (
        f"it has no known image header; if its {len(data)} bytes are a raw dump, "
        "give --size, --format and --type"
    )
