"""YAML as dictionaries, lists and text. Nothing is constructed, so No and 007 stay names."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any

import yaml

from stcgraph.io import limits
from stcgraph.model.errors import MarketError, shown

_PLAIN_TAGS = ("str", "int", "float", "bool", "null", "seq", "map")


@dataclass
class _Node:
    """A value, with the size and the depth that it has once every alias in it is written out."""

    value: Any
    anchor: str | None = None
    size: int = 1
    depth: int = 0
    items: list[Any] = field(default_factory=list)  # of a collection that is still open


def parse_yaml(text: str, where: str) -> Any:
    try:
        return _composed(text, where)
    except yaml.MarkedYAMLError as error:
        if "nesting depth" in str(error.problem):  # the scanner runs ahead, to a limit of its own
            limits.require(where, limits.JSON_DEPTH + 1, limits.JSON_DEPTH, "levels of nesting")
        place = f", line {error.problem_mark.line + 1}" if error.problem_mark else ""
        raise MarketError(f"{where}{place}: this is not valid YAML ({error.problem}).") from None
    except MarketError:
        raise
    except (yaml.YAMLError, ValueError, OverflowError) as error:
        raise MarketError(f"{where} is not valid YAML: {shown(error)}.") from None


def _composed(text: str, where: str) -> Any:
    """PyYAML's own composer recurses, and its constructor would expand aliases unchecked."""
    stack, anchors, size = [_Node([])], dict[str, _Node](), 0
    for event in yaml.parse(text, getattr(yaml, "CSafeLoader", yaml.SafeLoader)):
        place = f"{where}, line {event.start_mark.line + 1 if event.start_mark else 1}"
        tag = getattr(event, "tag", None)
        if tag and tag.removeprefix("tag:yaml.org,2002:") not in _PLAIN_TAGS:
            raise MarketError(f"{place}: the tag {shown(tag)} is not read. Use lists and names.")
        if isinstance(event, yaml.CollectionStartEvent):
            stack.append(
                _Node({} if isinstance(event, yaml.MappingStartEvent) else [], event.anchor)
            )
            limits.require(where, len(stack) - 1, limits.JSON_DEPTH, "levels of nesting")
            continue
        if isinstance(event, yaml.CollectionEndEvent):
            node, size = _closed(stack.pop(), place), size + 1
        elif isinstance(event, yaml.ScalarEvent):
            node, size = _Node(event.value, event.anchor), size + 1
        elif isinstance(event, yaml.AliasEvent):
            if event.anchor not in anchors:
                raise MarketError(f"{place}: the alias *{event.anchor} has no finished anchor.")
            node, size = anchors[event.anchor], size + anchors[event.anchor].size
            limits.require(
                where, len(stack) - 1 + node.depth, limits.JSON_DEPTH, "levels of nesting"
            )
        else:
            continue
        limits.require(where, size, limits.ENTRIES, "entries")
        if node.anchor and not isinstance(event, yaml.AliasEvent):
            anchors[node.anchor] = node
        parent = stack[-1]
        parent.items.append(node.value)
        parent.size, parent.depth = parent.size + node.size, max(parent.depth, node.depth)
    if len(stack[0].items) != 1:
        raise MarketError(f"{where} must hold one YAML document, and has {len(stack[0].items)}.")
    return stack[0].items[0]


def _closed(node: _Node, place: str) -> _Node:
    node.depth += 1
    if isinstance(node.value, list):
        node.value = node.items
        return node
    inherited: dict[str, Any] = {}
    for key, value in zip(node.items[::2], node.items[1::2], strict=True):
        if key == "<<" and isinstance(value, dict):
            inherited |= value
        elif not isinstance(key, str):
            raise MarketError(f"{place}: above this line, a list or a dictionary is used as a key.")
        elif key in node.value:
            raise MarketError(f"{place}: above this line, the key {shown(key)} is repeated.")
        else:
            node.value[key] = value
    node.value = inherited | node.value
    return node
