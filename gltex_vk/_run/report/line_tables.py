"""Putting right the source files that addr2line names wrongly.

A DWARF 5 line table starts in its file 1, and binutils 2.40 starts in file 0. The two differ where
a unit's first function comes from a header, whose lines are then said to be the main file's.
"""

import os
import time
from collections.abc import Iterable
from itertools import pairwise
from typing import Any

from elftools.elf.elffile import ELFFile


def _file_name(table: Any, index: int) -> str:
    entry, directories = table["file_entry"][index], table["include_directory"]
    return os.fsdecode(os.path.join(directories[0], directories[entry.dir_index], entry.name))


def _true_file(dwarf: Any, unit_offset: int, offset: int) -> str | None:
    """None if addr2line cannot be wrong about it."""
    table = dwarf.line_program_for_CU(dwarf.get_CU_at(unit_offset))
    if table["version"] < 5 or _file_name(table, 0) == _file_name(table, 1):
        return None
    rows = (entry.state for entry in table.get_entries() if entry.state)
    for row, following in pairwise(rows):
        if not row.end_sequence and row.address <= offset < following.address:
            return _file_name(table, 1) if row.file == 1 else None
    return None


def corrected_files(path: str, offsets: Iterable[int], deadline: float) -> dict[int, str]:
    """By offset into the executable or library, as far as there is time before the `deadline`."""
    found = {}
    try:
        with open(path, "rb") as file:
            dwarf = ELFFile(file).get_dwarf_info(relocate_dwarf_sections=False)
            ranges = dwarf.get_aranges()
            for offset in offsets:
                if ranges is None or time.monotonic() > deadline:
                    break
                unit = ranges.cu_offset_at_addr(offset)
                if unit is not None and (name := _true_file(dwarf, unit, offset)):
                    found[offset] = name
    except Exception:  # pyelftools raises many kinds; addr2line's answer then stands
        pass
    return found
