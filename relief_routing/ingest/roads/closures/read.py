"""Read closures: the polygons, lines and points that shut, slow or limit roads."""

from relief_routing.ingest.roads.closures.closure import Closure
from relief_routing.ingest.roads.closures.counts import ClosureCounts
from relief_routing.messages import Message
from relief_routing.options.declared import RoadOptions


def read_closures(options: RoadOptions) -> tuple[list[Closure], list[Message], list[ClosureCounts]]:
    """The closures in the options' files and frames, warnings, and the counts of each file.

    A feature that leaves its road open is only counted.
    """
    if not options.closures:
        return [], [], []
    # The table reader is slow to import, and roads without closures don't need it.
    from relief_routing.ingest.roads.closures.reading.reader import ClosureReader

    reader = ClosureReader(options)
    reader.read_all()
    return reader.closures, list(dict.fromkeys(reader.warnings)), reader.counts
