"""Finds each peer's fastest configuration that gives the right answer, and keeps it in a file."""

import json
import sys
from collections.abc import Sequence
from typing import TypedDict

from driver import peers
from driver.bench import ROOT, Bench
from driver.errors import Failed, Skipped
from driver.peers import RIGHT, Peer, System
from driver.tables import Table, figure, small
from driver.timing import alternate

PICKS = ROOT / "bench" / "picks.json"
CONTENDING = 1.3  # a first run that is slower than the best by more is not repeated


class Pick(TypedDict):
    options: str
    scale: float  # at which it was made


def _load() -> dict[str, dict[str, Pick]]:
    picks: dict[str, dict[str, Pick]] = json.loads(PICKS.read_text())
    return picks


def _screen(bench: Bench, peer: Peer, system: System, trials: Sequence[str]) -> dict[str, float]:
    """Runs each once, and gives the times of those that are right."""
    seconds = {}
    for options in trials:
        try:
            result = peers.job(bench, peer, system, options)()
            error = system.error(peers.solution(bench, peer))
            outcome = (f"{figure(result.seconds)} s, {result.iterations} iterations,"
                       f" {result.megabytes:.0f} MB, error {small(error)}")
            if error <= RIGHT:
                seconds[options] = result.seconds
            else:
                outcome += ", wrong"
        except (Skipped, Failed) as reason:
            outcome = str(reason)
        print(f"  {options}: {outcome}", file=sys.stderr)
    return seconds


def _fastest(bench: Bench, peer: Peer, system: System, trials: Sequence[str]) -> str:
    seconds = _screen(bench, peer, system, trials)
    if not seconds:
        raise Skipped("no configuration gives the right answer within the limits")
    close = [options for options in seconds
             if seconds[options] <= CONTENDING * min(seconds.values())]
    if len(close) == 1:
        return close[0]
    results = alternate(bench, *(peers.job(bench, peer, system, options) for options in close))
    return min(zip((result.seconds for result in results), close))[1]


def _tune(bench: Bench, peer: Peer, system: System) -> None:
    best = _fastest(bench, peer, system, peer.candidates)
    for group in peer.variations:
        best = _fastest(bench, peer, system, [best, *(f"{best} {change}" for change in group)])
    picks = _load()
    picks.setdefault(system.name, {})[peer.program] = Pick(options=best, scale=bench.scale)
    PICKS.write_text(json.dumps(picks, indent=2, sort_keys=True) + "\n")


def configuration(bench: Bench, peer: Peer, system: System, table: Table) -> str:
    """The stored pick, made anew under --tune. The table is told if it may not be the best."""
    if bench.tune and (bench.direct or not peer.direct):
        _tune(bench, peer, system)
    pick = _load().get(system.name, {}).get(peer.program)
    note = "Not every peer's configuration was tuned at this scale; see --tune."
    if (not pick or pick["scale"] != bench.scale) and note not in table.notes:
        table.notes.append(note)
    return pick["options"] if pick else peer.candidates[0]
