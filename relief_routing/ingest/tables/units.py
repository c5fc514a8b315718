"""The unit that a header gives to a demand or a capacity."""

from relief_routing.errors import InputError
from relief_routing.phrases import quoted
from relief_routing.support.text import fold

UNITS = {
    spelling: unit
    for unit, spellings in {
        "kg": "kg kgs kilos kilograms",
        "tonnes": "t mt ton tons tonne tonnes toneladas",
        "pounds": "lb lbs",
        "litres": "l litres liters litros",
        "cubic metres": "m3 cbm",
        "kits": "kits",
        "boxes": "boxes cajas caixas",
        "pallets": "pallets",
    }.items()
    for spelling in spellings.split()
}


def amount_unit(header: str) -> str | None:
    """The unit that ends a header such as ``Demand (kg)``."""
    *before, last = fold(header).split() or [""]
    return UNITS.get(last) if before else None


def refuse_mixed_units(demand_column: str, capacity_column: str) -> None:
    """Nothing is converted, so a demand in tonnes would fit any truck that is rated in kg."""
    demand, capacity = amount_unit(demand_column), amount_unit(capacity_column)
    if demand and capacity and demand != capacity:
        raise InputError(
            f"The sites' demand, {quoted(demand_column)}, is in {demand}, but the fleet's "
            f"capacity, {quoted(capacity_column)}, is in {capacity}. Give both in one unit."
        )
