"""The disposable disk cache. A missing, damaged or unwritable entry is only a miss."""

import contextlib
import hashlib
import os
import threading
from pathlib import Path

import platformdirs

_DIGEST_BYTES = 32


def cache_directory() -> Path:
    return Path(os.environ.get("GLTEX_VK_CACHE") or platformdirs.user_cache_dir("gltex-vk"))


def _digest(name: str, payload: bytes) -> bytes:
    return hashlib.sha256(name.encode() + payload).digest()


def load(name: str) -> bytes | None:
    try:
        stored = (cache_directory() / name).read_bytes()
    except OSError:
        return None
    # Drivers trust what they are given, so damage must be caught here.
    payload = stored[_DIGEST_BYTES:]
    return payload if stored[:_DIGEST_BYTES] == _digest(name, payload) else None


def store(name: str, payload: bytes) -> None:
    path = cache_directory() / name
    draft = path.with_name(f"{name}.{os.getpid()}.{threading.get_ident()}")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        draft.write_bytes(_digest(name, payload) + payload)
        draft.replace(path)
    except OSError:
        with contextlib.suppress(OSError):
            draft.unlink()
