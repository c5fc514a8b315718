"""What became of the features of each closure file, for `check` and the summary."""

from collections.abc import Iterable
from dataclasses import dataclass, field

from relief_routing.messages import Message, sentences


@dataclass
class ClosureCounts:
    """Of one file or frame. Each feature is counted once: a limit counts before a slowing."""

    source: str | Message
    closed: int = 0
    slowed: int = 0
    limited: int = 0
    left_open: int = 0
    unplaced: int = 0
    """Those that should act, but have no position."""
    columns: list[str] = field(default_factory=list)
    """The headers from which statuses, speed factors and limits were read."""
    passed_over: list[str] = field(default_factory=list)
    """The layers that were not used."""
    depth_m: float | None = None
    """Water deeper than this closes roads, if the file has depths."""
    notes: list[Message] = field(default_factory=list)
    """How its tables were read: their encoding, their header's row and so on."""


def closure_summary(counts: Iterable[ClosureCounts], *, with_notes: bool = False) -> list[Message]:
    """A message for each file. `check` also shows the `notes`."""
    return [
        Message("closures_read", "Closures in {source}: {parts}", source=each.source, parts=parts)
        for each in counts
        if (parts := sentences(_parts(each, with_notes=with_notes)))
    ]


def _parts(counts: ClosureCounts, *, with_notes: bool) -> Iterable[Message]:
    features = counts.closed + counts.slowed + counts.limited + counts.left_open + counts.unplaced
    if features or counts.depth_m is None:
        yield Message(
            "closure_counts",
            "{closed} closed, {slowed} slowed, {limited} limited by weight or height, "
            "{left_open} left open.",
            closed=counts.closed,
            slowed=counts.slowed,
            limited=counts.limited,
            left_open=counts.left_open,
        )
    if counts.unplaced:
        yield Message(
            "closures_unplaced",
            "{count} more {count:plural has|have} no position.",
            count=counts.unplaced,
        )
    if counts.depth_m is not None:
        yield Message(
            "water_depth_used",
            "Roads are closed where the water is deeper than {metres:g} m ({@max_water_depth}).",
            metres=counts.depth_m,
        )
    if counts.columns:
        yield Message(
            "closure_columns_used", "Columns used: {headers:quotes}.", headers=counts.columns
        )
    if with_notes and counts.notes:
        yield Message("closure_notes", "Its form: {notes:commas}.", notes=counts.notes)
    if counts.passed_over:
        yield Message(
            "closure_layers_passed_over",
            "Passed over: {layers:list 20}.",
            layers=counts.passed_over,
        )
