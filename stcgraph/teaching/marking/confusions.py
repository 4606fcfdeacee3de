"""The usual confusions: another mechanism, or a school's constraint mistaken."""

from __future__ import annotations

from collections.abc import Iterator

from stcgraph.mechanisms.calling import resolve
from stcgraph.mechanisms.stc.mechanism import stc
from stcgraph.model.names import Assignment
from stcgraph.teaching.marking.rules import Rules, State
from stcgraph.teaching.marking.trading import TransferRules
from stcgraph.words import school

_OTHERS = {
    "da": "DA gives, in which a school holds its best proposers only until better ones come",
    "ttc": "TTC gives, in which every priority can be traded",
    "boston": "Boston gives, in which every admission is final",
    "da-schools": "DA gives when the schools propose",
}
_SCHOOLS_TRIED = 12  # each costs a run


def other_mechanisms(rules: Rules, nu: Assignment) -> list[str]:
    """A sentence for each mechanism that ends at this wrong matching."""
    market = rules.lottery.written_into(rules.run.market)
    same = [name for name in _OTHERS if resolve(name)(market).log.result == nu]
    if "da" in same and "da-schools" in same:
        same.remove("da-schools")
    return [f"This is {'also ' * (k > 0)}what {_OTHERS[name]}." for k, name in enumerate(same)]


def _misreadings(rules: Rules) -> Iterator[tuple[str, TransferRules]]:
    """STC with one school's constraint mistaken, and the words for that."""
    if not isinstance(rules, TransferRules) or len(rules.market.schools) > _SCHOOLS_TRIED:
        return
    market = rules.lottery.written_into(rules.market)
    for wrongly in (False, True):
        for s, constrained in market.constrained.items():
            if (constrained or False) is not wrongly:
                changed = TransferRules(stc(market.edit(constrained={s: wrongly}), progress=False))
                if wrongly:
                    truth = "only some of its levels are" if constrained else "it is not"
                    yield f"if {school(s)} were constrained throughout, but {truth}", changed
                else:
                    truth = "it is" if constrained is True else "some of its levels are"
                    yield f"if {school(s)} were free to trade, but {truth} constrained", changed


def mistaken_result(rules: Rules, nu: Assignment) -> list[str]:
    if any(s is not None for s in rules.start.mu.values()):  # the changed runs start from nothing
        return []
    found = (told for told, changed in _misreadings(rules) if changed.result == nu)
    return [f"It would be right {told}." for told in found][:1]


def mistaken_round(rules: Rules, state: State, nu: Assignment) -> list[str]:
    if nu == state.mu:
        return []
    found = (told for told, changed in _misreadings(rules) if not changed.judge(state, nu)[0])
    return [f"This round would be right {told}." for told in found][:1]
