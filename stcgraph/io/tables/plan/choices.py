"""Rules for the columns that hold lists: of schools for a student, or of students for a school."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from difflib import SequenceMatcher
from itertools import chain, pairwise

from stcgraph.io.cells import is_padding
from stcgraph.io.tables import headings
from stcgraph.io.tables.column import is_number, share_with_repeats
from stcgraph.io.tables.names import Names
from stcgraph.io.tables.packed import BRACKETED, SEPARATORS, Packing
from stcgraph.io.tables.plan.plan import HEADED, Plan
from stcgraph.io.tables.table import Table
from stcgraph.model.errors import shown, some
from stcgraph.words import grouped

Places = dict[int, list[int]]  # from a place in the list to the columns that claim it
_FILLERS = ("0", "-1")


def name_them(plan: Plan, columns: Sequence[int]) -> str:
    example = plan.option("choices", columns)
    return f"Name the columns of the list, best first, with columns, as in {example}."


# By English headings


def numbered(plan: Plan, vocabularies: Sequence[str]) -> Places:
    """The columns headed as by "Choice 2" or "2nd choice"."""
    own = plan.table.headings
    for words in vocabularies:
        places: Places = {}
        # "Choice 1" outranks "Why choice 1?", which counts only where it stands alone.
        for within in (True, False):
            found = ((headings.position(own[c], words, within=within), c) for c in plan.free())
            places |= grouped((place, c) for place, c in found if place is not None)
        if places:
            return places
    return {}


def bare_numbers(plan: Plan) -> Places:
    """The same for headings that are just 1, 2, 3."""
    own = plan.table.headings
    return grouped((int(own[c]), c) for c in plan.free() if own[c].isdecimal() and len(own[c]) < 7)


def in_sequence(plan: Plan, places: Places, members: Names) -> None:
    """Take the columns in the order of their numbers, of which none may be missing or doubled."""
    table, own = plan.table, plan.table.headings
    places = {
        n: [c for c in alike if not (alike[1:] and table[c].is_empty)] or alike
        for n, alike in places.items()
    }
    claimed = [c for place in sorted(places) for c in places[place]]
    for place, (first, *others) in places.items():
        if place == 1:  # pandas reads repeated headings as Choice, Choice.1, Choice.2
            others += [c for c in plan.free() if f"{own[c]}.1" == own[first]]
        if others:
            raise plan.refusal(
                f": {some(own[c] for c in [first, *others])} could each be number {place} in the "
                f"list. {name_them(plan, [places[n][0] for n in sorted(places)])}"
            )
    rest = set(plan.free()).difference(claimed)
    before = claimed[0] - 1
    if min(places) == 2 and before in rest and _holds(table, before, members, claimed):
        places, evidence = {1: [before], **places}, "the column before number 2 holds such names"
    else:
        evidence = HEADED
    if gap := next((n for n in range(1, max(places)) if n not in places), None):
        raise plan.refusal(f": the numbered columns skip number {gap}. {name_them(plan, claimed)}")
    columns = _continued(plan, [places[n][0] for n in sorted(places)], max(places), members)
    plan.shape = "lists"
    (plan.assign if evidence == HEADED else plan.guess)("choices", columns, evidence)


def _continued(plan: Plan, columns: list[int], last: int, members: Names) -> list[int]:
    """With the columns that carry on the count in other words, as "1st choice, 2nd, 3rd" do."""
    table = plan.table
    for c in plan.free():
        if c <= columns[-1]:
            continue
        numbers, words = headings.numbered(table.headings[c])
        if numbers == [last + 1] and table.headings[c] not in members:
            is_text = not _are_numbers(table, [c]) and _holds(table, c, members, columns)
            if words in ("", "optional") or (c == columns[-1] + 1 and is_text):
                columns, last = [*columns, c], last + 1
    return columns


# By cells


def _are_numbers(table: Table, columns: Sequence[int]) -> bool:
    """Whether the entries are numbers, however many zeros fill out the lists."""
    numbers = table.share(columns, lambda cell: is_number(cell) and cell not in _FILLERS)
    return numbers > table.share(columns, lambda cell: not is_number(cell))


def _holds(table: Table, c: int, members: Names, others: Sequence[int]) -> bool:
    """Whether a column holds the declared names or, if there are none, those of other columns."""
    if members.is_declared:
        return members.fill(table, c)
    return any(not table[k].counts.keys().isdisjoint(table[c].counts) for k in others if k != c)


def overlapping(table: Table, columns: Sequence[int]) -> list[int]:
    """The columns that share values with another, as those of a list do."""
    seen = Counter(chain.from_iterable(table[c].counts for c in columns))
    return [c for c in columns if any(seen[cell] > 1 for cell in table[c].counts)]


def may_be_choices(plan: Plan, members: Names, c: int) -> bool:
    table = plan.table
    if members.is_declared:
        return members.fill(table, c) or packing(plan, c, members) is not None
    others = [k for k in plan.free() if k != c]
    shared = table[c].share(lambda cell: any(cell in table[k].counts for k in others))
    return shared > 0.5 or heads_a_series(plan, c) or packing(plan, c, members) is not None


def heads_a_series(plan: Plan, c: int) -> bool:
    return any(c in group for group in _series(plan, plan.free()))


def _series(plan: Plan, columns: Sequence[int]) -> list[list[int]]:
    """Each run of columns whose headings count from 1, as "Wahl 1, Wahl 2" do."""
    own = {c: plan.table.headings[c] for c in columns}
    own = {c: heading for c, heading in own.items() if headings.numbered(heading)[0]}
    if whole := headings.series(own):
        return [whole]
    alike = grouped((headings.numbered(heading)[1], c) for c, heading in own.items())
    return list(filter(None, (headings.series({c: own[c] for c in g}) for g in alike.values())))


def by_cells(plan: Plan, members: Names) -> bool:
    """Take the columns whose cells are the members' names, if anything shows their order."""
    table = plan.table
    free = [c for c in plan.free() if not (table[c].is_time and not members.fill(table, c))]
    holding = _holding(plan, free, members)
    runs = [run for run in _series(plan, holding) if _is_list(table, run, members)]
    if len(runs) > 1:
        runs = [run for run in runs if len(overlapping(table, run)) > 1]
    if len(runs) == 1 and (len(runs[0]) > 1 or members.is_declared):
        columns = _continued(plan, runs[0], len(runs[0]), members)
        evidence = "their headings are numbered"
    else:
        columns, evidence = _unnumbered(plan, holding, members), "from left to right"
    if not columns or not _is_list(table, columns, members):
        return False
    are_numbers = _are_numbers(table, columns)
    if are_numbers and _may_be_matrix(plan, columns, members):
        return False
    if members.is_declared:
        evidence = (
            f"{'they hold' if columns[1:] else 'it holds'} {members.kind}s' names; {evidence}"
        )
    plan.shape, plan.is_guessed = "lists", True
    if table.is_bare and not are_numbers and columns == plan.free():
        plan.assign("choices", columns, evidence)  # the notice about the headings says enough
    else:
        matrix = "If each column is a school and holds ranks, use --cells ranks instead."
        is_square = not members.is_declared or len(columns) == len(members.known)
        is_doubtful = are_numbers and is_square and table.kind == "students"
        plan.guess("choices", columns, evidence, matrix * is_doubtful)
    return True


def _holding(plan: Plan, free: list[int], members: Names) -> list[int]:
    table = plan.table
    if not members.is_declared:
        return [c for c in free if not table[c].is_email]
    fits = [c for c in free if table[c].share(lambda x: x in members or x in _FILLERS) > 0.5]
    if not fits:
        return []
    # A column of a list may be empty or all misspelt, and is then known by its neighbours.
    stems = {headings.numbered(table.headings[c])[1] for c in fits}

    def is_sibling(c: int) -> bool:
        if heading := table.headings[c]:
            numbers, stem = headings.numbered(heading)
            return bool(numbers) and stem in stems
        return c > fits[0] and (c < fits[-1] or not all(table[c].cells))

    return sorted({*fits, *filter(is_sibling, set(free).difference(fits))})


def _unnumbered(plan: Plan, holding: list[int], members: Names) -> list[int]:
    table = plan.table
    texts = [c for c in holding if not _are_numbers(table, [c])]
    holding = texts if any(table[c].counts for c in texts) else holding
    if table.is_bare:
        return holding if members.is_declared else _past_names(table, holding)
    if members.is_declared and holding == texts:
        # Her present school is named like a choice, but may also be one.
        clash = len(holding) > 2 and share_with_repeats(table.across(holding)) > 0
        if clash and not share_with_repeats(table.across(holding[1:])):
            holding = holding[1:]
        is_list = holding and share_with_repeats(table.across(holding)) <= 0.5
        return holding if is_list and table.headings[holding[0]] else []
    # Numbers, or names that no table declares, could as well be ratings under schools' names.
    columns = overlapping(table, holding)
    own = [table.headings[c].casefold() for c in columns if table.headings[c]]
    own = [heading.rpartition("[")[2] for heading in own]
    return columns if own and all(_are_akin(a, b) for a, b in pairwise(own)) else []


def _past_names(table: Table, columns: list[int]) -> list[int]:
    """Without the leading columns of names: each cell unique, while the later ones recur."""
    shared = overlapping(table, columns)
    names = [c for c in columns if shared and c < shared[0]]
    lists = columns[len(names) :]
    seen = Counter(chain.from_iterable(table[c].counts for c in lists))
    are_unique = len(table.rows) > 3 and all(len(table[c].counts) == len(table.rows) for c in names)
    return (
        lists if are_unique and table.share(lists, lambda cell: seen[cell] > 1) > 0.5 else columns
    )


def _are_akin(one: str, other: str) -> bool:
    """Whether two headings share a word, as Erstwunsch and Zweitwunsch do."""
    size = SequenceMatcher(None, one[:200], other[:200]).find_longest_match().size
    return size >= (4 if one.isascii() else 2) or one == other


def _is_list(table: Table, columns: Sequence[int], members: Names) -> bool:
    if not table.share(columns, bool):
        return False
    if _are_numbers(table, columns) and table.share(
        columns, lambda c: "." in c and c not in members
    ):
        return False
    is_sure = members.is_declared and not _are_numbers(table, columns)
    return is_sure or share_with_repeats(table.across(columns)) <= 0.3


def _may_be_matrix(plan: Plan, columns: Sequence[int], members: Names) -> bool:
    """Whether "P1" or "Projekt 1" may head the column of a school, over ranks and not choices."""
    table = plan.table
    if table.kind != "students" or (members.is_declared and len(columns) < len(members.known)):
        return False
    numbers, stem = headings.numbered(table.headings[columns[0]])
    if numbers and (
        headings.matches(headings.A_SCHOOL, stem) or (len(stem) < 3 and stem.isascii())
    ):
        return "st" not in table.headings[columns[0]]  # 1st, 2nd and 3rd are places
    gaps = sum(any(not a and b for a, b in pairwise(row)) for row in table.across(columns))
    return 3 * gaps > len(table.rows)


def packing(plan: Plan, c: int, members: Names) -> Packing | None:
    """How a column's cells are cut up, if each is a whole list."""
    column = plan.table[c]
    cells = [cell for cell in column.sample if cell not in members]
    if not cells or column.is_time:
        return None
    is_a_place = headings.numbered(plan.table.headings[c])[0] == [1]
    is_only = c in plan.roles.get("choices", ()) or plan.free() == [c]
    is_hinted = is_only or headings.mentions(headings.A_RANK, plan.table.headings[c])
    in_brackets = all(cell[0] == "[" and BRACKETED.fullmatch(cell) for cell in cells)
    if is_a_place and 2 * len(cells) < len(column.sample):
        return None
    for separator in [s for s in SEPARATORS if any(s in cell for cell in cells)] + [
        ","
    ] * in_brackets:
        cut = Packing(separator, members.known)
        lists = [list(chain(*cut.tiers(cell))) for cell in cells]
        names = list(chain(*lists))
        if members.is_declared:
            if sum(name in members for name in names) > 0.6 * len(names):
                return cut
        elif in_brackets or _are_lists(lists, separator, needs_proof=is_a_place or not is_hinted):
            return cut
    return None


def _are_lists(lists: list[list[str]], separator: str, *, needs_proof: bool) -> bool:
    """A name may have a comma or a space in it, but its parts never change places."""
    pairs = {pair for names in lists for pair in pairwise(names)}
    if separator in ">≻→;|" and not needs_proof:
        return 3 * sum(len(names) > 1 for names in lists) >= len(lists)
    names = list(chain(*lists))
    if separator in " /" and 2 * len(set(names)) > len(names):
        return False
    if needs_proof or separator in " /":
        order = {(a, b) for own in lists for k, a in enumerate(own[:20]) for b in own[k + 1 : 20]}
        return any((b, a) in order for a, b in order if a != b)
    return not {a for a, _ in pairs}.isdisjoint(b for _, b in pairs)


def in_one_cell(plan: Plan, members: Names) -> bool:
    """Take the one column whose cells are whole lists."""
    found = [c for c in plan.free() if packing(plan, c, members)]
    if len(found) > 1:
        raise plan.rivals("choices", found)
    if found:
        plan.is_guessed = True
        plan.guess("choices", found, "each cell is a list")
    return bool(found)


def finish(plan: Plan, members: Names) -> None:
    """Settle how the cells of the chosen columns are read."""
    columns = plan.roles["choices"]
    plan.packing = packing(plan, columns[0], members) if len(columns) == 1 else None
    plan.shape = "packed" if plan.packing else "lists"
    if plan.packing and not members.is_declared:
        mark = shown(plan.packing.separator)
        plan.reading.notice(f"{plan.table.place(None, columns[0])}: each cell was cut at {mark}.")
    for filler in _FILLERS:
        if filler not in members and _is_padding(plan, columns, filler, members):
            plan.padding.add(filler)


def _is_padding(plan: Plan, columns: Sequence[int], filler: str, members: Names) -> bool:
    """A filler only ends lists, whereas a school numbered 0 is sooner or later put first."""
    table, said = plan.table, plan.options.zero if filler == "0" else None
    if not any(filler in row for row in table.across(columns)):
        return False
    if said is not None:
        return said == "unranked"
    rows = [row for row in table.across(columns) if filler in row]
    if any(cell != filler and not is_padding(cell) for r in rows for cell in r[r.index(filler) :]):
        return False
    is_sure = members.is_declared or any(row.count(filler) > 1 for row in rows)
    if not is_sure and table.share(columns, is_number) == 1:
        has_blanks = any(table[c].counts.total() < len(table.rows) for c in columns)
        is_complete = len({frozenset(row) for row in table.across(columns)}) == 1
        if has_blanks or is_complete or len(columns) == 1:
            return False
    message = f"{table.where}: {filler} only ever ends a list, and was read as no entry."
    if filler == "0":
        otherwise = "" if members.is_declared else "If it is a school, use --zero first instead."
        plan.reading.guess(message, "--zero unranked", otherwise=otherwise)
    else:
        plan.reading.notice(message)
    return True
