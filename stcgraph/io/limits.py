"""How much we agree to read. Each limit is checked before the input is held in memory."""

from __future__ import annotations

from stcgraph.model.errors import MarketError

FILE_BYTES = 1_000_000_000
UNPACKED_BYTES = 1_000_000_000
ENTRIES = 100_000_000  # cells of one table, or values of one file in any other form
JSON_DEPTH = 32  # and that of YAML
CELL_CHARACTERS = 131_072  # the csv module's default, which we must not change for others
SHEET_ROWS, SHEET_COLUMNS, SHEET_CELL_CHARACTERS = 1_048_576, 16_384, 32_767  # Excel's own


def require(where: object, amount: int, limit: int, unit: str) -> None:
    if amount > limit:
        raise MarketError(f"{where} is past the limit of {limit:,} {unit}.")
