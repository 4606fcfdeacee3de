"""A round's graph in the formats of other graph tools, which take neither tuples nor None."""

from __future__ import annotations

import re
from os import PathLike
from pathlib import Path

import networkx as nx

from stcgraph.io.atomic import write_text
from stcgraph.model.errors import option
from stcgraph.render.typesetting import printable
from stcgraph.runs.round import BaseRound


def save_graph(round: BaseRound, path: str | PathLike[str]) -> None:
    suffix = option("A graph's suffix", Path(path).suffix.lower(), (".graphml", ".gexf", ".gml"))
    graph: nx.DiGraph[str] = nx.DiGraph()
    ids = {}
    for side, names in (("student", round.market.students), ("school", round.market.schools)):
        for k, name in enumerate(names, 1):
            if (side, name) in round.pointers:
                ids[side, name] = f"{side}{k}"
                graph.add_node(f"{side}{k}", label=printable(name), side=side)
    edges = {(ids[tail], ids[head]): data for tail, head, data in round.pointers.edges.data()}
    for ends, data in sorted(edges.items()):
        number = 0 if data["cycle"] is None else data["cycle"] + 1
        graph.add_edges_from([(*ends, data | {"cycle": number})])
    write_text(path, _text(graph, suffix) + "\n")


def _text(graph: nx.DiGraph[str], suffix: str) -> str:
    if suffix == ".gml":  # its labels are the nodes themselves, so they must differ
        labels = nx.get_node_attributes(graph, "label")
        if len(set(labels.values())) < len(labels):
            labels = {node: f"{label} ({node})" for node, label in labels.items()}
        return "\n".join(nx.generate_gml(nx.relabel_nodes(graph, labels)))
    lines = (
        nx.generate_graphml(graph, named_key_ids=True)
        if suffix == ".graphml"
        else nx.generate_gexf(graph)
    )
    undated = re.sub(r'<meta lastmodifieddate="[^"]*"', "<meta", "\n".join(lines))
    return f'<?xml version="1.0" encoding="utf-8"?>\n{undated}'
