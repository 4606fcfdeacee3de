"""Rings, single steps, blank rounds, and the other ways to draw a round for a class."""

import itertools
import os
import subprocess
import sys
from cmath import phase
from math import pi

import networkx as nx
import numpy as np
import pytest
from PIL import Image

import stcgraph as sg
from stcgraph.diagrams import pages
from stcgraph.diagrams.excerpt import excerpts
from stcgraph.diagrams.layout import arranged
from stcgraph.diagrams.look import Look
from stcgraph.render.curves import along
from stcgraph.render.scene import Label, Stroke
from stcgraph.render.styles import STYLES
from stcgraph.runs.story import story_of
from tests.support.markets import HARD, random_document
from tests.support.mechanisms import DRAWN


@pytest.fixture(scope="module")
def run():
    return sg.stc(sg.example("example-8"))


def words(scene):
    return [m.text for item in scene.items for m in item.marks if isinstance(m, Label)]


def shown(scene, role):
    return {(item.about, item.key) for item in scene.items if item.role == role}


def boxes(scene):
    """(node, centre, half of the diagonal) for every node drawn."""
    for item in scene.items:
        if item.role == "node":
            half = complex(item.marks[0].width, item.marks[0].height) / 2
            yield item.about[0], complex(*item.at) + half, half


def outside(offset, half):
    return max(abs(offset.real) - half.real, abs(offset.imag) - half.imag)


def traces(scene):
    for item in scene.items:
        if item.role == "arrow" and isinstance(item.marks[0], Stroke):
            curve = [complex(*p) + complex(*item.at) for p in item.marks[0].points]
            yield item, np.array(along(curve))


@pytest.mark.parametrize("seed", range(24))
def test_rings_show_what_columns_show_and_each_cycle_goes_once_round(seed):
    mechanism = (sg.stc, sg.top_trading_cycles)[seed % 2]
    market = sg.generate("uniform", 6 + seed // 2, 3 + seed % 5, seed=seed)
    for round in mechanism(market.replace(constrained=False)).rounds[:4]:
        rings = pages.round_page(round, layout="rings", key=False)
        for role in ("node", "chip", "arrow"):
            differing = shown(rings, role) ^ shown(pages.round_page(round), role)
            assert {key for _, key in differing} <= {"number"}
        placed = list(boxes(rings))
        for (_, a, half), (_, b, other) in itertools.combinations(placed, 2):
            assert outside(a - b, half + other) > 4
        on_cycles = {k: [] for k in range(len(round.cycles))}
        for item, trace in traces(rings):
            for node, end in zip(item.about, (trace[-1], trace[0]), strict=True):
                assert min(outside(end - at, half) for x, at, half in placed if x == node) < 10
            if item.key == "cycle":
                on_cycles[item.cycle].append((item.about, trace))
                assert all(outside(z - at, half) > -6 for z in trace[::8] for _, at, half in placed)
        for k, arcs in on_cycles.items():
            by_edge = dict(arcs)
            points = [z for edge in round.cycles[k].edges for z in by_edge[edge][::-10]]
            centre = sum(points) / len(points)
            turns = [
                phase((b - centre) / (a - centre))
                for a, b in itertools.pairwise([*points, points[0]])
            ]
            assert min(turns) > 0 and sum(turns) == pytest.approx(2 * pi)


@pytest.mark.parametrize("name", ["seat groups", "large", "empty"])
@pytest.mark.parametrize("mechanism", DRAWN)
def test_every_mechanism_takes_every_option(name, mechanism):
    run = mechanism(HARD[name]())
    for round in (*run.rounds[:2], run.final):
        for step in range(1, len(story_of(round).titles) + 1):
            rings = pages.round_page(round, step=step, layout="rings", lists=False)
            assert not shown(rings, "chip")
            if not round.cycles and nx.is_directed_acyclic_graph(round.graph):
                assert rings == pages.round_page(round, step=step, lists=False)
        blank = pages.round_page(round, blank=True, layout="rings")
        assert not shown(blank, "arrow") and {key for _, key in shown(blank, "node")} <= {""}
        held = {about for about, key in shown(blank, "chip") if key == "held"}
        assert all(round.before[i] == s for (_, i), (_, s) in held)


def test_the_pointers_of_a_traced_mechanism_make_rings(run):
    nodes = ("student", "i1"), ("school", "s2"), ("student", "i2"), ("school", "s1")
    step = sg.Step({"i1": "s2", "i2": "s1"}, pointers=list(itertools.pairwise(nodes + nodes[:1])))
    [layout] = arranged([sg.trace(run.market, [step]).rounds[0]], Look("rings"))
    assert {route[:2] for route in layout.rings.centres} == set(step.pointers)


def test_a_school_on_two_cycles_is_on_both_rings_and_it_is_said():
    scene = pages.round_page(sg.stc(sg.example("district")).rounds[5], layout="rings")
    assert [node for node, *_ in boxes(scene)].count(("school", "Harbor")) == 2
    assert "Harbor is on more than one cycle, and drawn on each." in words(scene)


def test_a_step_shows_nothing_of_later_ones(run):
    keys = [{key for key, _ in pages.round_page(run.rounds[2], step=k).keys} for k in range(1, 7)]
    for key, first in ("waitlisted", 2), ("wants", 4), ("cycle", 5):
        assert [key in used for used in keys].index(True) + 1 == first
    told = ["swap" in " ".join(words(pages.round_page(run.rounds[2], step=k))) for k in (4, 5)]
    assert told == [False, True]


def test_a_blank_round_keeps_earlier_rejections_and_no_more(run):
    scene = pages.round_page(sg.deferred_acceptance(run.market).rounds[1], blank=True)
    marked = {(i, s, key) for ((_, i), (_, s)), key in shown(scene, "chip") if "want" not in key}
    assert marked == {("i1", "s2", "held"), ("i3", "s1", "held"), ("i2", "s1", "rejected")}
    assert "Round 2" in words(scene)


def test_a_puzzle_is_the_same_whoever_is_rejected():
    wishes = {f"i{k}": ["s1", "s2"] if k < 9 else ["s2"] for k in range(40)}
    drawn = set()
    for order in list(wishes), list(wishes)[::-1]:
        market = sg.Market(wishes, {"s1": order, "s2": order}, {"s1": 4, "s2": 40})
        drawn |= set(excerpts([sg.deferred_acceptance(market).rounds[0]], puzzle=True))
    [excerpt] = drawn
    assert set(excerpt.students) == {f"i{k}" for k in range(9)}  # all who apply to s1


def test_a_puzzle_of_turns_draws_whoever_is_next_and_schools_beyond_the_one_taken():
    round = sg.serial_dictatorship(sg.generate("uniform", 60, 8, seed=1)).rounds[0]
    [excerpt] = excerpts([round], puzzle=True)
    assert excerpt.students == (round.student,)
    assert set(excerpt.schools) == set(round.market.preferences[round.student])


def test_subscripts_are_for_the_market_s_symbols_alone():
    market = sg.Market({"i12": ["s1"], "Room b2": ["PS1"]}, {"s1": ["i12"], "PS1": ["Room b2"]})
    text = " ".join(words(pages.round_page(sg.stc(market).rounds[0], subscripts=True)))
    assert "s₁ → i₁₂ → s₁" in text and "i12" not in text
    assert "Room b2" in text and "PS1" in text and "Round 1" in text


def test_an_animation_takes_the_look(run, tmp_path):
    sizes = set()
    for layout in ("columns", "rings"):
        run.save_gif(tmp_path / "run.gif", rounds=3, layout=layout, lists=False)
        with Image.open(tmp_path / "run.gif") as gif:
            assert gif.n_frames == 3
            sizes.add(gif.size)
    assert len(sizes) == 2


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"step": 7}, r"no step 7: this round has 6 steps \(1. Finalize; "),
        ({"step": 0}, "no step 0"),
        ({"step": True}, "no step True"),
        ({"step": 2, "blank": True}, "not both"),
        ({"layout": "ring"}, "rings"),
        ({"lists": "no"}, "lists must be True or False"),
    ],
)
def test_bad_options_are_named(run, options, message):
    with pytest.raises(sg.MarketError, match=message):
        run.rounds[0].draw(**options)


@pytest.mark.parametrize("seed", range(15))
def test_entries_say_what_is_so_and_dashes_mean_an_empty_seat(seed):
    run = sg.stc(sg.Market.from_dict(random_document(seed, 7, 4)))
    for round in run.rounds:
        scene = pages.round_page(round)
        for ((_, i), (_, s)), key in shown(scene, "chip"):
            if key != "ineligible":
                assert (key == "unranked") == (s not in round.market.preferences[i])
            if key in ("wanted", "closed"):
                assert (key == "wanted") == (s in round.available_schools)
        marks = ((x.key, m) for x in scene.items for m in x.marks if not isinstance(m, Label))
        dashed = {key for key, mark in marks if STYLES[mark.style].dash}
        assert dashed <= {"empty seat", "unlisted"}  # whose tray is dotted


def test_six_schools_that_point_to_one_student_have_a_head_each():
    schools = [f"s{k}" for k in range(6)]
    market = sg.Market(dict.fromkeys("abcdefgh", schools), {s: list("abcdefgh") for s in schools})
    scene = pages.round_page(sg.top_trading_cycles(market).rounds[0], key=False)
    tips = [complex(*x.marks[1].points[0]) for x in scene.items if x.key == "empty seat"]
    assert len(tips) == 6 and min(abs(a - b) for a, b in itertools.combinations(tips, 2)) > 4


def test_dot_can_show_the_lists():
    round = sg.stc(sg.example("district")).rounds[5]
    assert "Riverside > Harbor > Arts High" in round.to_pydot(lists=True).to_string()
    assert "(constrained: Chloé) > (Ben = Grace)" in round.to_pydot(lists=True).to_string()
    assert "Riverside > " not in round.to_pydot().to_string()


@pytest.mark.parametrize("suffix", ["graphml", "gexf", "gml"])
def test_other_graph_tools_can_read_a_round(suffix, tmp_path):
    path, read = tmp_path / f"round.{suffix}", getattr(nx, f"read_{suffix}")
    round = sg.stc(sg.example("district")).rounds[5]
    round.save_graph(path)
    graph = read(path)
    names = {node: (data["side"], data.get("label", node)) for node, data in graph.nodes.data()}
    assert {(names[a], names[b]): (d["kind"], d["cycle"]) for a, b, d in graph.edges.data()} == {
        (a, b): (d["kind"], 0 if d["cycle"] is None else d["cycle"] + 1)
        for a, b, d in round.graph.edges.data()
    }
    assert "date" not in path.read_text("utf-8")
    alike = sg.Market({1: [1], '<"&\x00': [1]})  # a student and a school of one name
    sg.deferred_acceptance(alike).rounds[0].save_graph(path)
    assert sorted(d["rejected"] for *_, d in read(path).edges.data()) == [False, True]


def test_a_page_depends_neither_on_the_hash_seed_nor_on_what_was_drawn_before():
    script = """
import sys
import stcgraph as sg
market = sg.example("district")
if sys.argv[1] == "2":  # the same names, with other lists and in another look
    lists = {i: ranked[::-1] for i, ranked in market.preferences.items()}
    sg.eadam(market.edit(preferences=lists)).to_html(subscripts=True)
    sg.stc(market).to_html(rounds=4, layout="rings")
print(sg.stc(market).to_html(rounds=[5, 6]).encode())
"""
    outputs = {
        subprocess.check_output(
            [sys.executable, "-c", script, k], env={**os.environ, "PYTHONHASHSEED": k}
        )
        for k in "12"
    }
    assert len(outputs) == 1
