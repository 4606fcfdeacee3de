"""What the notebook of this name claims. Each block runs after the cell that it quotes."""
# ruff: noqa: E402, F821

# after: graph = last.graph
assert isinstance(graph, nx.DiGraph)

# after: print(one, other, sep="\n")
assert set(one.students) & set(other.students) == {"Bo"}

# after: sg.disjoint_cycles(graph)
assert run.matching == {"Ana": "West", "Bo": "East", "Cleo": "North"}

# after: mine = sg.stc(market, select=empty_seats_first)
assert mine.matching == {"Ana": "East", "Bo": "East", "Cleo": "West"}

# after: optimal = sg.all_matchings(market, "student-optimal")
assert len(optimal) == 2 and run.matching in optimal and mine.matching in optimal

# after: sg.stc(market, select=lambda graph: [cycle.nodes for cycle in cycles_of(graph)])
import pytest

with pytest.raises(sg.MarketError, match="share student 'Bo'"):
    sg.stc(market, select=lambda graph: [cycle.nodes for cycle in cycles_of(graph)])

# after: differ = 0
assert all(
    sg.check(one, sg.stc(one, select=empty_seats_first).matching)
    for one in (sg.generate("uniform", 9, 3, seed=k, constrained=0.5) for k in range(200))
)
assert round(200 / differ) == 6

# after: cycles = cycles_of(sg.transfer_graph(market, nobody))
assert nx.is_directed_acyclic_graph(sg.transfer_graph(market, run.matching))

# after: choose = random.Random(seed).choice
assert all(result in optimal for result in results)
assert all(matching in results for matching in optimal)
