"""pandas tables, for those who have pandas."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, Any

from stcgraph.model.errors import missing_extra

if TYPE_CHECKING:
    import pandas as pd


def frame(
    headings: Sequence[str], rows: Iterable[Sequence[Any]], types: dict[str, Any] | None = None
) -> pd.DataFrame:
    """With `types`, the other columns stay objects, or one None would turn school 7 into 7.0."""
    try:
        import pandas as pd
    except ImportError:
        raise missing_extra("to_frame()", "pandas") from None
    if types is None:
        return pd.DataFrame(list(rows), columns=list(headings))
    return pd.DataFrame(list(rows), columns=list(headings), dtype=object).astype(types)
