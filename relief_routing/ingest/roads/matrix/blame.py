"""Which hazards keep a vehicle from a place: limits that it exceeds, and impassable roads."""

from collections.abc import Iterable

from relief_routing.ingest.roads.matrix.hazards_met import HazardFinder, HazardMet
from relief_routing.ingest.roads.matrix.snapping import Stops
from relief_routing.ingest.roads.matrix.stop_paths import StopPaths
from relief_routing.ingest.roads.profile.hazards import Effect, VehicleSize
from relief_routing.ingest.roads.state import Roads


class Blame:
    """Lets one size of vehicle trespass as seldom as it can, and sees where it does.

    The hazards on the quickest way would be no answer, since there may be a way round them.
    """

    def __init__(self, roads: Roads, stops: Stops, size: VehicleSize, finder: HazardFinder) -> None:
        self._finder = finder
        shuts_any = Effect.SHUT in roads.hazards.effects(size)
        self._paths = (
            StopPaths(roads.for_vehicle(size, trespassing=True), stops) if shuts_any else None
        )

    def between(self, place: int, partners: Iterable[int]) -> list[HazardMet]:
        """The fewest hazards that forbid a round trip with one of the `partners`.

        There are none if something else forbids them all.
        """
        options = [self._on_round_trip(partner, place) for partner in partners]
        return min(filter(None, options), key=len, default=[])

    def _on_round_trip(self, origin: int, destination: int) -> list[HazardMet]:
        met: dict[int, HazardMet] = {}
        for pair in (origin, destination), (destination, origin):
            if self._paths is None or (drive := self._paths.drive(*pair)) is None:
                return []
            met = {each.number: each for each in self._finder.on(drive)} | met
        return [each for each in met.values() if each.effect is Effect.SHUT]
