"""What reading one table brought to light."""

from dataclasses import dataclass, field

from relief_routing.errors import InputError

_MOST_FAULTS_SHOWN = 20


@dataclass
class Findings:
    """Gathers remarks, so that all of a table's problems can be shown at once."""

    source: str
    notes: list[str] = field(default_factory=list)
    """How the file was read, where there was no doubt."""
    warnings: list[str] = field(default_factory=list)
    faults: list[str] = field(default_factory=list)
    """What must be settled before there can be a plan."""

    def warn(self, text: str) -> None:
        self.warnings.append(f"{self.source}: {text}")

    def fault(self, text: str, row: int | None = None) -> None:
        where = self.source if row is None else f"{self.source} row {row}"
        self.faults.append(f"{where}: {text}")

    def refuse_faults(self) -> None:
        """Raise one error that lists the faults, if there are any."""
        lines = self.faults[:_MOST_FAULTS_SHOWN]
        if hidden := len(self.faults) - len(lines):
            lines.append(f"And {hidden} more: `relief-routing check` lists them all.")
        if lines:
            raise InputError("\n".join(lines))
