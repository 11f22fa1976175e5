"""Ordering writes to one image so that overlaps keep their order, with few barriers."""

from collections.abc import Collection

from ..._transfer.uploader import Place

_BAND_SHIFT = 3  # overlap is judged on bands of 8 rows
_LOOK_BACK = 16  # waves; it bounds the work for a long chain of overlaps


def in_waves(places: Collection[Place]) -> list[list[Place]]:
    """Each place comes in a later wave than every earlier one that it overlaps."""
    if len(places) == 1:
        return [list(places)]
    waves: list[list[Place]] = []
    covered: list[dict[int, int]] = []  # for each wave: band -> a bit for each column written
    for place in places:
        x, y, z, width, height, row_step = place
        columns, row = ((1 << width) - 1) << x, (z << 24) + y
        bands = range(row >> _BAND_SHIFT, ((row + (height - 1) * row_step) >> _BAND_SHIFT) + 1)
        number, lowest = len(waves), max(len(waves) - _LOOK_BACK, 0)
        while number > lowest:
            earlier = covered[number - 1].get
            for band in bands:
                if earlier(band, 0) & columns:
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
        for band in bands:
            written[band] = written.get(band, 0) | columns
    return waves
