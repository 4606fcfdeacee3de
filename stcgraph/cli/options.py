"""Options that several commands share, each group declared once as a dataclass."""

import functools
import inspect
from collections.abc import Callable
from dataclasses import is_dataclass
from typing import Annotated, Any

import typer

from stcgraph.cli.terminal import no_traceback

MarketName = Annotated[
    str | None,
    typer.Argument(
        metavar="MARKET",
        help="A file, a folder of tables, a workbook, or an example's name.",
        show_default=False,
    ),
]
AsJson = Annotated[bool, typer.Option("--json", help="Print one JSON object instead of text.")]


def command(function: Callable[..., None]) -> Callable[..., None]:
    """`function` as Typer needs it: a dataclass parameter becomes one option for each field."""
    parameters = inspect.signature(function).parameters.values()
    groups: dict[str, Any] = {
        p.name: p.annotation for p in parameters if is_dataclass(p.annotation)
    }
    fields = {name: inspect.signature(group).parameters for name, group in groups.items()}

    @functools.wraps(function)
    def wrapper(**given: Any) -> None:
        for name, group in groups.items():
            given[name] = group(**{field: given.pop(field) for field in fields[name]})
        with no_traceback():
            function(**given)

    flat = [q for p in parameters for q in fields.get(p.name, {p.name: p}).values()]
    wrapper.__annotations__ = {p.name: p.annotation for p in flat}
    vars(wrapper)["__signature__"] = inspect.Signature(
        [p.replace(kind=p.KEYWORD_ONLY) for p in flat]
    )
    return wrapper
