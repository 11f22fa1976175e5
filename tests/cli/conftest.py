import sys
from unittest.mock import Mock

import numpy as np
import png
import pytest

from gltex_vk._cli.main import main
from gltex_vk._vulkan import backend


@pytest.fixture
def upload(tmp_path, monkeypatch, capfd, shared_backend):
    """Runs the command on files with these contents. Returns the pixels, or the error line.

    `warnings` then has the lines that a successful run printed.
    """
    monkeypatch.setattr(backend, "Backend", lambda device: shared_backend)
    monkeypatch.setattr("gltex_vk._context.weakref", Mock())
    monkeypatch.setattr("warnings.showwarning", None)
    output = tmp_path / "out.png"

    def run(contents, options=""):
        paths = [tmp_path / f"[in] {index}.dat" for index in range(len(contents))]
        for path, data in zip(paths, contents, strict=True):
            path.write_bytes(data)
        output.write_bytes(b"old")
        arguments = ["upload", *map(str, paths), "-o", str(output), *options.split()]
        monkeypatch.setattr(sys, "argv", ["gltex-vk", *arguments])
        with pytest.raises(SystemExit) as stopped:
            main()
        assert sorted(tmp_path.iterdir()) == sorted([*paths, output])
        if stopped.value.code:
            assert (stopped.value.code, output.read_bytes()) == (1, b"old")
            (line,) = capfd.readouterr().err.splitlines()
            return line
        run.warnings = capfd.readouterr().err.splitlines()
        width, height, rows, _ = png.Reader(bytes=output.read_bytes()).asDirect()
        return np.array(list(rows)).reshape(height, width, -1)

    return run
