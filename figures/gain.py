"""Measure the gain of STC over DA as fewer schools are constrained: python figures/gain.py

It draws figures/gain.png and prints the tables of docs/gain.md. All the markets are synthetic.
"""

from pathlib import Path

from matplotlib.figure import Figure
from matplotlib.ticker import PercentFormatter

import stcgraph as sg
from stcgraph.io.atomic import replacing

STUDENTS, SCHOOLS, DRAWS = 200, 20, 100
SHARES = [k / 10 for k in range(10, -1, -1)]
TABLED_SHARES = (1, 0.8, 0.5, 0.2, 0)
MARKETS = {
    "Independent tastes,\nstrict priorities": {"source": "uniform"},
    "Correlated tastes,\nstrict priorities": {"source": "correlated"},
    "Correlated tastes,\nthree tied levels": {"source": "correlated", "levels": 3},
}
VARIATIONS = {  # of the second market, with half of the schools constrained
    "Priorities correlated at 0.9": {"priority_correlation": 0.9},
    "A fifth more seats": {"seats": STUDENTS * 6 // 5},
}
CITIES = {"Boston-like": "boston", "New York-like": "nyc"}
CITY_STUDENTS, CITY_SCHOOLS, CITY_DRAWS = 1000, 50, 40
STARTS = {
    "stc": {"label": "STC from the null matching", "color": "#0072B2", "marker": "o"},
    "stc-from-da": {"label": "STC from DA", "color": "#D55E00", "marker": "s", "ls": "--"},
}
ROWS = {
    "gain": "Places gained over DA,\nper student",
    "better": "Students\nbetter off",
    "worse": "Students\nworse off",
}


def place(run):
    """The mean place in her own list, being unassigned counting as the one after the last."""
    lists = run.market.preferences
    return sum((*lists[i], None).index(s) + 1 for i, s in run.matching.items()) / len(lists)


def study(**options):
    return sg.simulate(mechanisms=list(STARTS), measures={"place": place}, jobs=-1, **options)


def estimate(result, start, row):
    """The mean and the half-width of its 95% interval, in places or in percent of students."""
    if row == "gain":
        mean, _, high, _ = result.difference(start, "place")
        return -mean, high - mean
    mean, _, high, _ = result.mean(start, row)
    students = result.mean("da", "assigned").mean + result.mean("da", "unassigned").mean
    return 100 * mean / students, 100 * (high - mean) / students


def name_the_ends(ax, curve):
    for share, text, offset, side in (
        (1, "both are DA", (0, 62), "left"),
        (0, "TTC", (0, -42), "right"),
    ):
        ax.annotate(
            text,
            (share, estimate(curve[share], "stc", "gain")[0]),
            offset,
            textcoords="offset points",
            ha=side,
            fontsize=9,
            arrowprops={
                "arrowstyle": "-",
                "color": "0.4",
                "lw": 0.7,
                "shrinkB": 7,
                "relpos": (1 - share, 0.5),
            },
        )


def draw(curves):
    figure = Figure(figsize=(9.6, 7.0), layout="constrained")
    grid = figure.subplots(
        len(ROWS), len(curves), sharex=True, sharey="row", height_ratios=[3, 2, 1]
    )
    for axes, (title, curve) in zip(grid.T, curves.items(), strict=True):
        axes[0].set_title(title, fontsize=11)
        axes[-1].set_xlabel("Share of schools constrained")
        for ax, row in zip(axes, ROWS, strict=True):
            ax.axhline(0, color="0.35", linewidth=0.8)
            for start, style in STARTS.items():
                means, margins = zip(
                    *(estimate(r, start, row) for r in curve.values()), strict=True
                )
                ax.errorbar(SHARES, means, margins, markersize=3.5, capsize=2.5, lw=1.2, **style)
            ax.set_xlim(1.04, -0.04)
            ax.grid(axis="y", color="0.9")
            ax.spines[["top", "right"]].set_visible(False)
    for ax, (row, label) in zip(grid[:, 0], ROWS.items(), strict=True):
        ax.set_ylabel(label)
        if row != "gain":
            ax.yaxis.set_major_formatter(PercentFormatter(decimals=0))
    grid[1, 0].set_ylim(-4, 66)
    grid[2, 0].set_ylim(-4, 31)  # the same scale, so that winners and losers compare by eye
    grid[2, 0].set_yticks([0, 20])
    name_the_ends(grid[0, 1], list(curves.values())[1])
    figure.align_ylabels()
    figure.legend(
        *grid[0, 0].get_legend_handles_labels(),
        loc="outside upper center",
        ncols=2,
        frameon=False,
        fontsize=11,
        title="What students gain over DA when priorities may be traded",
        title_fontproperties={"size": 14, "weight": "bold"},
    )
    figure.supxlabel(
        f"{DRAWS} synthetic markets in each column, the same at every share: {STUDENTS} students, "
        f"{SCHOOLS} schools of {STUDENTS // SCHOOLS} seats, complete lists. "
        "Bars are 95% intervals.",
        fontsize=9,
        color="0.3",
    )
    return figure


def print_table(lines):
    print(
        "| Market | Constrained | Place under DA | Gain from null | Better | Worse "
        "| Gain from DA | Better |"
    )
    print("|---" * 8 + "|")
    for market, share, result in lines:
        cells = [market.replace("\n", " "), share, f"{result.mean('da', 'place').mean:.2f}"]
        for start, rows in (("stc", ROWS), ("stc-from-da", ("gain", "better"))):
            for row in rows:
                layout = "{:z.3f} ± {:.3f}" if row == "gain" else "{:.1f}%"
                cells.append(layout.format(*estimate(result, start, row)))
        print(f"| {' | '.join(map(str, cells))} |")
    print()


def main(folder=Path(__file__).parent):
    size = {"draws": DRAWS, "students": STUDENTS, "schools": SCHOOLS, "choices": SCHOOLS}
    curves = {
        title: {share: study(**market, **size, constrained=share) for share in SHARES}
        for title, market in MARKETS.items()
    }
    with replacing(Path(folder) / "gain.png") as scratch:
        draw(curves).savefig(scratch, dpi=150, metadata={"Software": None})
    print_table((title, share, curves[title][share]) for title in curves for share in TABLED_SHARES)
    print_table(
        (title, 0.5, study(source="correlated", **size, **change, constrained=0.5))
        for title, change in VARIATIONS.items()
    )
    size = {"draws": CITY_DRAWS, "students": CITY_STUDENTS, "schools": CITY_SCHOOLS}
    print_table(
        (city, label, study(source=kind, **size, constrained=share))
        for city, kind in CITIES.items()
        for label, share in (("all", 1), ("as in the city", None), ("none", 0))
    )


if __name__ == "__main__":
    main()
