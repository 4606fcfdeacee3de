"""The result of `check`."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import asdict, dataclass
from typing import Any, NamedTuple

from stcgraph.checks.witnesses import (
    Improvement,
    Reseating,
    Unacceptable,
    Violation,
    WastedSeat,
    Witness,
)
from stcgraph.model.names import Pair, told_apart
from stcgraph.words import cut

PROPERTIES = {
    "pseudo_stable": "Pseudo-stable",
    "stable": "Stable",
    "student_optimal": "Student optimal stable",
    "pareto_efficient": "Pareto efficient",
}
BY_SCHOOL = "Pareto efficient by school"
NOT_THE_TEXTBOOKS = (
    '"Stable" is the paper\'s word, which protects constrained priorities only. '
    "The textbook's allows no blocking pair at all."
)
_OVERRIDES_PRINTED = 5


class Groups(NamedTuple):
    """What else there is to say where schools have seat groups.

    Attributes
    ----------
    passed_over
        The priorities of students who sit in a later group of that very school.
    blocking
        The blocking pairs, each with the group in which she has her claim.
    inefficiency
        The evidence, if it is not Pareto efficient for students who care only about schools.
    """

    passed_over: tuple[Violation, ...]
    blocking: tuple[Pair, ...]
    inefficiency: Reseating | Unacceptable | None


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
    blocking_pairs
        The textbook notion, whatever is constrained: every (student, school) where she prefers
        the school and is eligible, and it has an empty seat or holds somebody of a worse level.
        The second case is justified envy.
    groups
        None, unless schools have seat groups. The four properties then hold by group, while the
        lists above leave out whoever has a seat at the school in question.

    >>> import stcgraph as sg
    >>> market = sg.example("example-8")
    >>> verdict = sg.check(market, sg.stc(market).matching)
    >>> verdict.stable, verdict.blocking_pairs
    (True, (('i3', 's1'),))
    """

    witnesses: Mapping[str, Witness]
    violations: tuple[Violation, ...]
    overridden: tuple[Violation, ...]
    wasted: tuple[WastedSeat, ...]
    blocking_pairs: tuple[Pair, ...] = ()
    groups: Groups | None = None

    @property
    def pseudo_stable(self) -> bool:
        """Every seat is acceptable to both sides, and no constrained priority is violated."""
        return "pseudo_stable" not in self.witnesses

    @property
    def stable(self) -> bool:
        """Pseudo-stable, and no seat is wasted. Unlike the textbook's, it allows `overridden`."""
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
        """The verdict as plain data for JSON, with every name as text.

        >>> import stcgraph as sg
        >>> sg.check(sg.Market({7: ["North"]}), {}).to_dict()["blocking_pairs"]
        [['7', 'North']]
        """
        return {
            **{name: name not in self.witnesses for name in PROPERTIES},
            "witnesses": {name: _plain(witness) for name, witness in self.witnesses.items()},
            "violations": [_plain(witness) for witness in self.violations],
            "overridden": [_plain(witness) for witness in self.overridden],
            "wasted": [_plain(witness) for witness in self.wasted],
            "blocking_pairs": [[str(i), str(s)] for i, s in self.blocking_pairs],
            **({"pareto_efficient_by_school": not self.groups.inefficiency} if self.groups else {}),
        }

    def __repr__(self) -> str:
        found = findings(self).items()
        lines = [f"{label}: no. {why}" if why else f"{label}: yes" for label, why in found]
        return "\n".join([*lines, *remarks(self, " in .overridden")])

    def _repr_html_(self) -> str:
        from stcgraph.display.html import verdict_html

        return verdict_html(self)


def scope(verdict: Verdict) -> str:
    """What follows the name of a property, where it would otherwise claim too much."""
    return " by seat group" if verdict.groups else ""


def findings(verdict: Verdict) -> dict[str, object | None]:
    """Each property in words, with the evidence against it or None."""
    found = {
        label + scope(verdict): verdict.witnesses.get(name) for name, label in PROPERTIES.items()
    }
    return {**found, **({BY_SCHOOL: verdict.groups.inefficiency} if verdict.groups else {})}


def remarks(verdict: Verdict, where: str) -> list[str]:
    """Lines on overridden priorities and blocking pairs. `where` says where all are found."""
    first, rest = cut(verdict.overridden, _OVERRIDES_PRINTED)
    return [
        f"Priorities overridden at unconstrained levels: {len(verdict.overridden):,}",
        *(f"  {override}" for override in first),
        *[f"  and {rest:,} more{where}"] * (rest > 0),
        *on_blocking(verdict),
    ]


def on_blocking(verdict: Verdict) -> list[str]:
    told = f"Blocking pairs (justified envy, or an empty seat): {len(verdict.blocking_pairs):,}"
    first, rest = cut(verdict.blocking_pairs, _OVERRIDES_PRINTED)
    pairs = [" and ".join(told_apart(("student", i), ("school", s))) for i, s in first]
    if pairs:
        told += f" ({'; '.join([*pairs, *[f'{rest:,} more'] * (rest > 0)])})"
    return [told, *[NOT_THE_TEXTBOOKS] * bool(verdict.stable and pairs)]


def _plain(witness: Witness) -> dict[str, Any]:
    fields: dict[str, Any]
    if isinstance(witness, Improvement):
        fields = {key: list(map(str, names)) for key, names in asdict(witness.cycle).items()}
    else:
        fields = {key: getattr(witness, key) for key in witness.__match_args__}
        fields |= {
            key: str(fields[key]) for key in ("student", "school", "holder") if key in fields
        }
    return {"kind": type(witness).__name__.removeprefix("Group"), **fields, "text": str(witness)}
