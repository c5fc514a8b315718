"""The columns of the closures."""

from relief_routing.columns.column import Column

CLOSURE_COLUMNS: tuple[Column, ...] = ()
