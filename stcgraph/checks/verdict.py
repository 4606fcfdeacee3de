"""The result of `check`."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import asdict, dataclass
from typing import Any

from stcgraph.checks.witnesses import Improvement, Violation, WastedSeat, Witness

PROPERTIES = {
    "pseudo_stable": "Pseudo-stable",
    "stable": "Stable",
    "student_optimal": "Student optimal stable",
    "pareto_efficient": "Pareto efficient",
}
_OVERRIDES_PRINTED = 5


@dataclass(frozen=True, repr=False)
class Verdict:
    """Which properties a matching has. It is true when the matching is student optimal stable.

    Attributes
    ----------
    witnesses
        For each property that fails, by its attribute name, the evidence.
    violations
        Every priority violated at a constrained level, one for each student and school.
    overridden
        The same for unconstrained levels. These are allowed, but a district must name them.
    wasted
        Every school with a wasted seat, with a student who could take it.
    """

    witnesses: Mapping[str, Witness]
    violations: tuple[Violation, ...]
    overridden: tuple[Violation, ...]
    wasted: tuple[WastedSeat, ...]

    @property
    def pseudo_stable(self) -> bool:
        """Every seat is acceptable to both sides, and no constrained priority is violated."""
        return "pseudo_stable" not in self.witnesses

    @property
    def stable(self) -> bool:
        """Pseudo-stable, and no seat is wasted."""
        return "stable" not in self.witnesses

    @property
    def student_optimal(self) -> bool:
        """Pseudo-stable, and no pseudo-stable matching Pareto dominates it."""
        return "student_optimal" not in self.witnesses

    @property
    def pareto_efficient(self) -> bool:
        """No matching Pareto dominates it, whatever that would do to priorities."""
        return "pareto_efficient" not in self.witnesses

    def __bool__(self) -> bool:
        return self.student_optimal

    def to_dict(self) -> dict[str, Any]:
        """The verdict as plain data for JSON, with every name as text."""
        return {
            **{name: name not in self.witnesses for name in PROPERTIES},
            "witnesses": {name: _plain(witness) for name, witness in self.witnesses.items()},
            "violations": [_plain(witness) for witness in self.violations],
            "overridden": [_plain(witness) for witness in self.overridden],
            "wasted": [_plain(witness) for witness in self.wasted],
        }

    def __repr__(self) -> str:
        lines = [
            f"{label}: no. {self.witnesses[name]}" if name in self.witnesses else f"{label}: yes"
            for name, label in PROPERTIES.items()
        ]
        lines.append(f"Priorities overridden at unconstrained levels: {len(self.overridden):,}")
        lines += [f"  {override}" for override in self.overridden[:_OVERRIDES_PRINTED]]
        if len(self.overridden) > _OVERRIDES_PRINTED:
            lines.append(f"  and {len(self.overridden) - _OVERRIDES_PRINTED:,} more in .overridden")
        return "\n".join(lines)

    def _repr_html_(self) -> str:
        from stcgraph.display.html import verdict_html

        return verdict_html(self)


def _plain(witness: Witness) -> dict[str, Any]:
    fields: dict[str, Any]
    if isinstance(witness, Improvement):
        fields = {key: list(map(str, names)) for key, names in asdict(witness.cycle).items()}
    else:
        fields = {key: getattr(witness, key) for key in witness.__slots__}
        fields |= {
            key: str(fields[key]) for key in ("student", "school", "holder") if key in fields
        }
    return {"kind": type(witness).__name__, **fields, "text": str(witness)}
