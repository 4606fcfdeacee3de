"""What a diagram says is what the round holds, and it can be read."""

import itertools
from collections import Counter

import pytest
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.text import Text

import stcgraph as sg
from stcgraph.diagrams import lists, pages
from stcgraph.diagrams.excerpt import excerpts
from stcgraph.diagrams.legend import MEANINGS
from stcgraph.diagrams.selection import few_rounds
from stcgraph.render import typesetting
from stcgraph.render.scene import Box, Label, Stroke
from tests.support.markets import CASES, HARD, random_document
from tests.support.mechanisms import DRAWN


@pytest.fixture(scope="module")
def large():
    return sg.stc(sg.generate("correlated", 150, 12, seed=1), engine="graph")


def items(scene, role):
    return [item for item in scene.items if item.role == role]


def words(scene):
    return [m.text for item in scene.items for m in item.marks if isinstance(m, Label)]


def nodes(scene):
    return {item.about[0]: item for item in items(scene, "node")}


def edges(scene, *keys):
    return {item.about for item in items(scene, "arrow") if item.key in keys}


def drawn_list(scene, owner):
    """The (name, standing) of each entry beside a node, in reading order."""
    side = ("student", "school").index(owner[0])
    x = nodes(scene)[owner].at[0]
    chips = [c for c in items(scene, "chip") if c.about[side] == owner and (c.at[0] > x) == side]
    chips.sort(key=lambda c: (round(c.at[1]), c.at[0]))
    return [(c.about[1 - side][1], c.key) for c in chips]


@pytest.mark.parametrize("case", CASES[::2], ids=range(len(CASES[::2])))
def test_every_pointer_can_be_worked_out_from_the_picture_alone(case):
    run = sg.stc(sg.Market.from_dict(case["market"]), **case["options"])
    for round, expected in zip(run.rounds, case["rounds"], strict=True):
        scene = pages.round_page(round)
        active = {node for node, item in nodes(scene).items() if not item.key}
        deduced = set()
        for node in active:
            entries = drawn_list(scene, node)
            if node[0] == "student":
                best = next(s for s, standing in entries if standing == "waitlisted")
                deduced.add((node, ("school", best)))
                continue
            held = [i for i, standing in entries if standing == "held"]
            others = [i for i, _ in entries if i not in held and ("student", i) in active]
            empty = len(held) < run.market.capacities[node[1]]
            pointed = [("student", i) for i in held + others[:empty]]
            deduced |= {(node, student) for student in pointed if student in active}
        assert deduced == edges(scene, "wants", "enrols", "empty seat") == set(round.graph.edges)
        back = {(s, i) for (side, s), (_, i) in edges(scene, "cycle") if side == "school"}
        assert back == {tuple(pair) for cycle in expected["cycles"] for pair in cycle}


def test_district_shows_ties_the_unlisted_a_lock_and_numbered_cycles():
    scene = pages.round_page(sg.stc(sg.example("district")).rounds[5], key=False)
    order = ["Chloé", "Ben", "Grace", "Dev", "Amara", "Elif", "María José", "Farid"]
    assert [i for i, _ in drawn_list(scene, ("school", "Harbor"))] == order
    assert drawn_list(scene, ("student", "Dev"))[-1] == ("Arts High", "ineligible")
    keys = Counter(item.key for item in scene.items)
    assert (keys["tie"], keys["unlisted"], keys["locked"]) == (3, 2, 1)
    numbers = {i.about[0][1]: i.marks[1].text for i in scene.items if i.key == "number"}
    assert numbers == {"Ben": "1", "Chloé": "2", "Dev": "2"}


def test_deferred_acceptance_shows_proposals_holds_and_rejections():
    scene = pages.round_page(sg.deferred_acceptance(sg.example("example-8")).rounds[1])
    i1, i2, i3 = (("student", f"i{k}") for k in (1, 2, 3))
    s1, s2 = ("school", "s1"), ("school", "s2")
    assert edges(scene, "proposes") == {(i2, s2)}
    assert edges(scene, "holds") == {(i1, s2), (i3, s1)}
    assert edges(scene, "cross") == {(i1, s2)}
    assert drawn_list(scene, i2) == [("s1", "rejected"), ("s2", "new proposes"), ("s3", "wanted")]


@pytest.mark.parametrize("seed", range(25))
def test_nodes_hold_still_and_the_legend_has_what_is_used(seed):
    run = DRAWN[seed % len(DRAWN)](sg.Market.from_dict(random_document(seed, 7, 4)))
    places = set()
    for round in (*run.rounds, run.final):
        bare, whole = pages.round_page(round, key=False), pages.round_page(round)
        places.add(tuple(item.at for item in items(bare, "node")))
        assert set(words(whole)[len(words(bare)) :]) - {"a", "1"} == {
            own or MEANINGS[key] for key, own in bare.keys
        }
    assert len(places) == 1
    matched = {(("student", i), ("school", s)) for i, s in run.matching.items() if s is not None}
    assert edges(bare, "assigned") == matched


@pytest.mark.parametrize("name", HARD)
def test_rendered_text_neither_overlaps_nor_leaves_its_box(name):
    run = sg.stc(HARD[name](), engine="graph")
    round = run.rounds[len(run.rounds) // 2] if run.rounds else run.final
    figure, scene = round.draw(), pages.round_page(round)
    FigureCanvasAgg(figure).draw()
    to_scene = figure.axes[0].transData.inverted()
    texts = figure.axes[0].artists[0].findobj(Text)
    boxes = [t.get_window_extent().transformed(to_scene) for t in texts]
    extents = [(b.xmin, b.ymin, b.xmax, b.ymax) for b in boxes]
    owners = [item for item in scene.items for m in item.marks if isinstance(m, Label)]
    for (left, top, right, bottom), item in zip(extents, owners, strict=True):
        outer = item.marks[0] if item.role else Box(0, 0, scene.width, scene.height, 0, "")
        x, y = (outer.x + item.at[0], outer.y + item.at[1]) if item.role else (0, 0)
        assert x <= left and right <= x + outer.width and y <= top and bottom <= y + outer.height
    for a, b in itertools.combinations(extents, 2):
        assert a[2] <= b[0] or b[2] <= a[0] or a[3] <= b[1] or b[3] <= a[1]
    for (_, who), item in nodes(scene).items():
        drawn = "".join(m.text for m in item.marks if isinstance(m, Label))
        assert drawn.replace(" ", "") == str(who).replace("\n", r"\n").replace(" ", "")


@pytest.mark.parametrize("name", ["district", "crowded"])
@pytest.mark.parametrize("mechanism", DRAWN[:4])
def test_arrowheads_are_one_and_the_same_or_apart(name, mechanism):
    for round in mechanism(HARD[name]()).rounds[:7]:
        heads = {
            (item.about[1], (complex(*mark.points[1]) + complex(*mark.points[2])) / 2)
            for item in items(pages.round_page(round), "arrow")
            for mark in item.marks
            if isinstance(mark, Stroke) and mark.style.endswith("-head")
        }
        assert heads
        for (node, y), (other, z) in itertools.combinations(heads, 2):
            assert node != other or abs(y - z) >= 6.4  # half a thick head and half a thin one


def test_a_large_market_is_drawn_by_its_cycles_and_says_so(large):
    round = max(large.rounds, key=lambda r: len(r.cycles))
    scene = pages.round_page(round)
    assert set(nodes(scene)) == {node for cycle in round.cycles for node in cycle.nodes}
    assert edges(scene, "cycle") == {edge for cycle in round.cycles for edge in cycle.edges}
    moved = sum(len(cycle.students) for cycle in round.cycles)
    assert f"Drawn: {moved} of 150 students" in " ".join(words(scene))


def test_too_many_cycles_or_too_long_a_cycle_are_cut_and_it_is_said():
    def first_round(shift):
        market = sg.Market(
            {k: [(k + shift) % 40] for k in range(40)},
            {k: [k] for k in range(40)},
            constrained=False,
            unlisted="last",
        )
        return excerpts([sg.stc(market, engine="graph").rounds[0]])[0]

    assert "the first 16 of this round's 40 cycles" in first_round(0).note
    assert "the start of a cycle of 40 students" in first_round(1).note


def test_a_shortened_list_counts_what_it_leaves_out():
    for seed in range(40):
        lottery = sg.stc(sg.Market.from_dict(random_document(seed, 16, 2))).lottery
        kept = lottery.market.students[::4]
        for s in lottery.market.schools:
            order, place = list(lottery.order(s)), 0
            for level in lists.priorities(lottery, s, kept, locks=True):
                stretch = order[place : place + len(level.names) + level.hidden]
                assert [i for i in stretch if i in level.names] == list(level.names)
                assert len(order) <= lists.SHORT or set(stretch) & set(kept) == set(level.names)
                place += len(level.names) + level.hidden
            assert place == len(order)


def test_students_and_schools_can_be_asked_for(large):
    round = large.rounds[10]
    i = next(iter(round.transfer_students))
    [(_, s)] = round.graph.succ["student", i]
    assert (("student", i), ("school", s)) in edges(pages.round_page(round, [i]), "wants")
    assert {n for n in nodes(pages.round_page(round, None, [s])) if n[0] == "school"} == {
        ("school", s)
    }
    assert set(nodes(pages.round_page(round, [i, i], [s]))) == {("student", i), ("school", s)}


def test_a_school_stands_for_its_seat_groups():
    groups = {"N": [{"name": "walk", "capacity": 1}, {"name": "open", "capacity": 1}]}
    run = sg.stc(sg.Market({1: ["N", "S"]}, capacities={"N": 2, "S": 1}, seat_groups=groups))
    assert excerpts([run.rounds[0]], ["1"], ["N"])[0][:2] == ((1,), ("N (walk)", "N (open)"))


def test_a_long_run_draws_a_stated_few(large):
    total = len(large.rounds)
    sizes = [sum(len(c.students) for c in round.cycles) for round in large.rounds]
    for most in range(3, 12):
        few = few_rounds(large, most)
        assert few == sorted(set(few)) and (len(few), few[0], few[-1]) == (most, 1, total)
        assert max(sizes[k - 1] for k in few) == max(sizes)
    a, b, c, d = few_rounds(large, 4)
    texts = [t.get_text() for t in large.draw().findobj(Text)]
    assert f"Shown: rounds {a}, {b}, {c} and {d} of {total}." in texts


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"rounds": [0]}, "no round 0"),
        ({"rounds": range(1, 10**12)}, "no round 6"),
        ({"rounds": []}, "rounds is empty"),
        ({"rounds": "12"}, "round numbers"),
        ({"rounds": [1.5]}, "round numbers"),
        ({"students": "i1"}, "list of names"),
        ({"students": ["I1"]}, "Did you mean 'i1'"),
        ({"schools": ["s9"]}, "no school 's9'"),
        ({"columns": 0}, "positive integer"),
    ],
)
def test_bad_options_are_named(options, message):
    with pytest.raises(sg.MarketError, match=message):
        sg.stc(sg.example("example-8")).draw(**options)


def test_text_without_a_picture_is_spelt_out_and_arrows_keep_their_direction():
    assert typesetting.name_text("a\x00\ud800\u202e") == r"a\x00\ud800\u202e"
    assert typesetting.prose("אב → גד") == "\u200eאב \u200e→ גד"
    assert len(typesetting.name_text("x" * 10**6)) == typesetting.LONGEST_NAME + 1


def test_a_double_barrelled_name_breaks_at_its_hyphen():
    style = next(iter(typesetting.FONTS))
    most = typesetting.width("Adeyemi-Washing", style)
    assert typesetting.wrap("Adeyemi-Washington", style, most) == ["Adeyemi-", "Washington"]
