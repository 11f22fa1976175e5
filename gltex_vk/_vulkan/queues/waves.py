"""Ordering writes to one image so that overlaps keep their order, with few barriers.

Writes that do not overlap form a wave, which needs barriers only before and after it.
"""

from collections.abc import Collection

from ..._transfer.uploader import Place

_LOOK_BACK = 16  # waves; it bounds the work for a long chain of overlaps


def footprint(place: Place) -> tuple[int, range]:
    """A bit for each column that `place` writes, and the groups of 8 rows that it touches.

    Two places count as overlapping if they share a column and a group. That errs on the safe side.
    """
    x, y, z, width, height, row_step = place
    row = (z << 24) + y  # no image is so high that its layers would meet
    return ((1 << width) - 1) << x, range(row >> 3, ((row + (height - 1) * row_step) >> 3) + 1)


def in_waves(places: Collection[Place]) -> list[list[Place]]:
    """Each place comes in a later wave than every earlier one that it overlaps."""
    if len(places) == 1:
        return [list(places)]
    waves: list[list[Place]] = []
    covered: list[dict[int, int]] = []  # for each wave: group of rows -> the columns written
    for place in places:
        columns, row_groups = footprint(place)
        # Go back from the last wave, until the one before holds something that is in the way.
        number, lowest = len(waves), max(len(waves) - _LOOK_BACK, 0)
        while number > lowest:
            earlier = covered[number - 1].get
            for rows in row_groups:
                if earlier(rows, 0) & columns:
                    break
            else:
                number -= 1
                continue
            break
        if number == len(waves):
            waves.append([])
            covered.append({})
        waves[number].append(place)
        written = covered[number]
        for rows in row_groups:
            written[rows] = written.get(rows, 0) | columns
    return waves
