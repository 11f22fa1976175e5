"""Running cases against the contestants, which gives the report."""

import contextlib
import datetime
import functools
import os
import platform
import tempfile
from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from .._errors import DeviceError
from .._version import __version__
from .cases import FIRST_USE, Case, Everyday
from .contestants import BASELINE, COPY, OURS, ZINK, Contestant, Unavailable
from .expected import Expected

if TYPE_CHECKING:
    from .._vulkan.core.instance import Adapter

REPORT_VERSION = 1
_WARM_UP_ROUNDS = 2
_MOST_COLD_ROUNDS = 5  # each starts a process for each contestant
Report = dict[str, Any]


def _zink_environment(adapter: "Adapter") -> dict[str, str]:
    environment = {"GALLIUM_DRIVER": "zink", "MESA_LOADER_DRIVER_OVERRIDE": "zink"}
    if adapter.kind == "software":
        return environment | {"LIBGL_ALWAYS_SOFTWARE": "1"}
    ids = f"{adapter.properties.vendorID:x}:{adapter.properties.deviceID:x}"
    return environment | {"MESA_VK_DEVICE_SELECT": ids}


def _start(name: str, adapter: "Adapter", cache: str | None = None) -> Contestant:
    environment = _zink_environment(adapter) if name == ZINK else {}
    if cache:
        environment["GLTEX_VK_CACHE"] = cache
    contestant = Contestant(name, str(adapter.index), environment)
    renderer = contestant.description
    if name == ZINK and not (renderer.startswith("zink") and adapter.name in renderer):
        contestant.close()
        raise Unavailable(f"asking for Zink on this device gave {renderer}")
    return contestant


def _summary(seconds: list[float]) -> dict[str, float]:
    low, median, high = np.percentile(seconds, [25, 50, 75]) * 1000
    return {"median_ms": float(median), "q1_ms": float(low), "q3_ms": float(high)}


def _measure(case: Case, contestants: list[Contestant], rounds: int) -> dict[str, Any]:
    expected = functools.cache(Expected)
    results: dict[str, Any] = {}
    ready = []
    for contestant in contestants:
        own_case = case.baseline if contestant.name == BASELINE else case
        if own_case is None:
            continue
        try:
            texels = contestant.prepare(own_case)
            if texels is not None and (wrong := expected(own_case).wrong_texels(texels)):
                raise Unavailable(f"{wrong} wrong texels")
            ready.append(contestant)
        except Unavailable as reason:
            results[contestant.name] = {"skipped": str(reason)}
    results |= _take_turns(ready, rounds)
    for contestant in ready:
        if contestant.name == OURS and "skipped" not in results[OURS]:
            path, device_time = contestant.profile()
            # Profiling stops tiles from being merged, so their device time would mislead.
            device_ms = device_time * 1000 if device_time and not case.tiles else None
            results[OURS] |= {"path": path, "device_ms": device_ms}
    return results


def _measure_warm(row: Everyday, contestants: list[Contestant], rounds: int) -> dict[str, Any]:
    results: dict[str, Any] = {}
    ready = []
    for contestant in contestants:
        try:
            if wrong := contestant.check(row):
                raise Unavailable(f"{wrong} wrong texels")
            ready.append(contestant)
        except Unavailable as reason:
            results[contestant.name] = {"skipped": str(reason)}
    return results | _take_turns(ready, rounds)


def _measure_cold(
    row: Everyday, names: list[str], adapter: "Adapter", rounds: int
) -> dict[str, Any]:
    """Each time is from a new process, in which our shader cache is empty."""
    results: dict[str, Any] = {}
    times: dict[str, list[float]] = {name: [] for name in names}
    for _ in range(min(rounds, _MOST_COLD_ROUNDS)):
        for name in list(times):
            try:
                with (
                    tempfile.TemporaryDirectory(prefix="gltex-vk-bench-") as cache,
                    contextlib.closing(_start(name, adapter, cache)) as contestant,
                ):
                    seconds, wrong = contestant.run_cold(row)
                if wrong:
                    raise Unavailable(f"{wrong} wrong texels")
                times[name].append(seconds)
            except Unavailable as reason:
                results[name] = {"skipped": str(reason)}
                del times[name]
    return results | {name: _summary(seconds) for name, seconds in times.items()}


def _take_turns(contestants: list[Contestant], rounds: int) -> dict[str, Any]:
    results: dict[str, Any] = {}
    times: dict[Contestant, list[float]] = {contestant: [] for contestant in contestants}
    # Taking turns, with a rotating start, spreads drift and cache effects over all.
    for round_number in range(_WARM_UP_ROUNDS + rounds):
        order = list(times)
        for index in range(len(order)):
            contestant = order[(index + round_number) % len(order)]
            try:
                times[contestant].append(contestant.run())
            except Unavailable as reason:
                results[contestant.name] = {"skipped": str(reason)}
                del times[contestant]
    for contestant, seconds in times.items():
        results[contestant.name] = _summary(seconds[_WARM_UP_ROUNDS:])
    return results


def run(
    cases: Sequence[Case | Everyday],
    adapter: "Adapter",
    peers: Sequence[str],
    rounds: int,
    on_case: Callable[[Case | Everyday], None],
) -> Report:
    report: Report = {
        "version": REPORT_VERSION,
        "gltex_vk": __version__,
        "date": datetime.date.today().isoformat(),
        "device": {"name": adapter.name, "software": adapter.kind == "software"},
        "host": {"machine": platform.machine(), "cores": os.cpu_count()},
        "rounds": rounds,
        "contestants": {},
        "cases": [],
    }
    with contextlib.ExitStack() as stack:
        contestants = []
        for name in (OURS, *peers):
            try:
                contestants.append(stack.enter_context(contextlib.closing(_start(name, adapter))))
                report["contestants"][name] = {"description": contestants[-1].description}
            except Unavailable as reason:
                if name == OURS:
                    raise DeviceError(str(reason)) from None
                report["contestants"][name] = {"missing": str(reason)}
        with_gl = [contestant for contestant in contestants if contestant.name != COPY]
        if any(isinstance(case, Case) and case.baseline for case in cases):
            contestants.append(stack.enter_context(contextlib.closing(_start(BASELINE, adapter))))
        for case in cases:
            on_case(case)
            if isinstance(case, Case):
                results = _measure(case, contestants, rounds)
            elif case == FIRST_USE:
                results = _measure_cold(case, [each.name for each in with_gl], adapter, rounds)
            else:
                results = _measure_warm(case, with_gl, rounds)
            report["cases"].append({"name": case.name, **case._asdict(), "results": results})
    return report
