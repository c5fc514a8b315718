"""Turn restrictions, through a node or along ways, as changes to the graph of turns."""

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from relief_routing.ingest.arrays import Ints
from relief_routing.ingest.roads.graph.edges import Edges
from relief_routing.ingest.roads.sources.osm_data import Restriction

Path = tuple[int, ...]
"""Arcs driven one after another."""

_DEGREES_RIGHT = {"left_turn": -90, "straight_on": 0, "right_turn": 90, "u_turn": 180}
_AS_GOOD = 30  # degrees by which a turn may fit its name worse than another, and still be meant


class Rules(NamedTuple):
    """Paths that must not be driven, and the only arcs that may follow certain paths."""

    banned: set[Path]
    only_next: dict[Path, set[int]]

    def allow(self, path: Path) -> bool:
        """Whether the last arc of a path may follow those before it."""
        return not any(
            tail in self.banned or tail[-1] not in self.only_next.get(tail[:-1], tail[-1:])
            for tail in _endings(path)
        )


class _Arc(NamedTuple):
    number: int
    tail_node: int
    head_node: int


def restricted_paths(edges: Edges, restrictions: list[Restriction]) -> Rules:
    """Trace each restriction along the arcs. One whose members don't join up is ignored."""
    ways = [each.ref for rule in restrictions for each in rule.members if each.kind == "w"]
    arcs_of: dict[int, list[_Arc]] = defaultdict(list)
    for arc in np.flatnonzero(np.isfinite(edges.seconds) & np.isin(edges.way_id, ways)[:, None]):
        tail, head = edges.junction_id[edges.ends.flat[[arc, arc ^ 1]]].tolist()
        arcs_of[int(edges.way_id[arc // 2])].append(_Arc(int(arc), tail, head))
    rules = Rules(set(), {})
    for restriction in restrictions:
        for path in _as_named(restriction.kind, list(_trace(restriction, arcs_of)), edges):
            if restriction.kind.startswith("no_"):
                rules.banned.add(path)
            else:
                for step in range(1, len(path)):
                    rules.only_next.setdefault(path[:step], set()).add(path[step])
    return rules


def _trace(restriction: Restriction, arcs_of: dict[int, list[_Arc]]) -> Iterator[Path]:
    """Each path that leads from a restriction's ``from`` way, by its ``via``, to its ``to``."""
    entries, exits = (
        [arc for way in restriction.refs("w", role) for arc in arcs_of[way]]
        for role in ("from", "to")
    )
    via_ways = restriction.refs("w", "via")
    same_way = not via_ways and restriction.refs("w", "from") == restriction.refs("w", "to")
    for entry in entries:
        if via_ways:
            approaches = list(_along([entry], [arcs_of[way] for way in via_ways]))
        else:
            approaches = [[entry]] if entry.head_node in restriction.refs("n", "via") else []
        for approach in approaches:
            onward = [arc.number for arc in exits if arc.tail_node == approach[-1].head_node]
            if same_way and len(onward) > 1:
                turns_back = restriction.kind.endswith("u_turn")
                onward = [arc for arc in onward if (arc == entry.number ^ 1) == turns_back]
            yield from ((*(arc.number for arc in approach), last) for last in onward)


def _as_named(kind: str, paths: list[Path], edges: Edges) -> list[Path]:
    """The paths that turn as a restriction's name says.

    There is a choice where a mapper did not cut the ways at the junction: a left turn and a right
    turn then lead into the same way.
    """
    meant = _DEGREES_RIGHT.get(kind.partition("_")[2])
    if meant is None or len(paths) < 2:
        return paths
    entries, exits = np.array([(path[0], path[-1]) for path in paths]).T
    turned = edges.headings(exits) - edges.headings(entries ^ 1) - 180
    off = np.abs((turned - meant + 180) % 360 - 180)
    return [path for path, each in zip(paths, off, strict=True) if each <= off.min() + _AS_GOOD]


def _along(path: list[_Arc], ways: list[list[_Arc]]) -> Iterator[list[_Arc]]:
    """Each continuation of a path that runs along all of these ways, in whatever order fits."""
    if not ways:
        yield path
    for index, way in enumerate(ways):
        for first in (arc for arc in way if arc.tail_node == path[-1].head_node):
            run, step = list(path), [first]
            while step:
                run = [*run, step[0]]
                yield from _along(run, ways[:index] + ways[index + 1 :])
                driven = {arc.number // 2 for arc in run}
                step = [
                    arc
                    for arc in way
                    if arc.tail_node == run[-1].head_node and arc.number // 2 not in driven
                ]


def apply_restrictions(
    rules: Rules, before: Ints, after: Ints, arcs: int
) -> tuple[Ints, Ints, Ints, Ints]:
    """Rewrite the turns between arcs as turns between states, leaving out the forbidden ones.

    Turn `t` leads from arc `before[t]` to arc `after[t]`, and `before` is sorted. The first `arcs`
    states are the arcs themselves. A restriction along ways needs more: copies of its arcs, which
    a truck is on only if it has followed the restriction from its start.

    Returns the arc of each state, and for each new turn: the old turn, the state that it leaves,
    and the state that it enters.
    """
    prefixes = {path[:end] for path in rules.banned for end in range(1, len(path))}
    prefixes |= rules.only_next.keys()
    copies = sorted(path for path in prefixes if len(path) > 1)
    copy_state = {path: arcs + index for index, path in enumerate(copies)}
    rewritten = []
    for path in sorted(prefixes):
        for turn in range(*np.searchsorted(before, [path[-1], path[-1] + 1])):
            longer = (*path, int(after[turn]))
            if rules.allow(longer):
                remembered = (copy_state[tail] for tail in _endings(longer) if tail in copy_state)
                rewritten.append(
                    (turn, copy_state.get(path, path[0]), next(remembered, longer[-1]))
                )
    free = np.flatnonzero(~np.isin(before, [path[0] for path in prefixes]))
    turns = np.vstack(
        [
            np.column_stack([free, before[free], after[free]]),
            np.array(rewritten, dtype=np.int64).reshape(-1, 3),
        ]
    )
    turn_of, tail, head = turns[np.argsort(turns[:, 1], kind="stable")].T
    copied_arcs = np.array([path[-1] for path in copies], dtype=np.int64)
    return np.concatenate([np.arange(arcs), copied_arcs]), turn_of, tail, head


def _endings(path: Path) -> Iterator[Path]:
    """The endings of a path that hold a turn, longest first."""
    return (path[start:] for start in range(len(path) - 1))
