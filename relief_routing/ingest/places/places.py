"""Sites or depots, as read."""

from dataclasses import dataclass

import pandas as pd

from relief_routing.ingest.earth import Position


@dataclass(frozen=True, eq=False, kw_only=True)
class Places:
    """One row for each row of the input, usable or not.

    Attributes
    ----------
    source
        The file's name, for messages.
    table
        ``row``, ``id``, ``name``, ``lon``, ``lat`` and ``reason``. A row with a reason can't be
        used, though it may have a position. Sites also have ``demand``, and ``service_s`` and
        ``deadline_s``, which are NaN where not given.
    demand_column
        The header of the demands. With none, each is 1.
    extra
        The input's other columns, on the same index.
    """

    source: str
    table: pd.DataFrame
    demand_column: str | None
    extra: pd.DataFrame
    warnings: tuple[str, ...]

    @property
    def has_demand(self) -> bool:
        return self.demand_column is not None

    def label(self, index: int) -> str:
        """Name a row as in ``sites.csv row 7 (School)``."""
        row, name = self.table["row"].iloc[index], self.table["name"].iloc[index]
        return f"{self.source} row {row}" + (f" ({name})" if name else "")

    def positions(self) -> list[Position]:
        """The longitude and latitude of each row that has them."""
        placed = self.table.dropna(subset=["lon", "lat"])
        return list(zip(placed["lon"].tolist(), placed["lat"].tolist(), strict=True))
