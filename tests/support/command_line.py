"""Running a command in this process."""

from typer.testing import CliRunner

from stcgraph.cli import app


def cli(line, *more, status=0):
    result = CliRunner().invoke(app, [*line.split(), *map(str, more)], catch_exceptions=False)
    assert result.exit_code == status, result.output
    return result
