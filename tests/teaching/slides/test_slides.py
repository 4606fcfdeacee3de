"""Decks in all three formats, read back by the programs that show them."""

import re
import shutil
import subprocess
import sys
import unicodedata

import pytest

import stcgraph as sg
from stcgraph.diagrams.look import PLAIN
from stcgraph.render.scene import Label
from stcgraph.teaching.slides.composing import scale_of, set_words
from stcgraph.teaching.slides.deck import deck
from stcgraph.teaching.slides.slide import BODY
from tests.support.command_line import cli
from tests.support.markets import AWKWARD_NAMES, HARD, ODD_MARKETS, named_market
from tests.support.mechanisms import DRAWN

STEPS = ["Finalize", "Waitlists", "Transfer sets", "Pointers", "Cycles", "Transfer"]


@pytest.fixture(scope="module")
def run():
    return sg.stc(sg.example("example-8"))


def slides(run, rounds=None, per="step", *, insist=False):
    return deck(run, rounds, per, PLAIN, insist=insist).slides


def labels(slide):
    marks = (mark for item in slide.picture.items for mark in item.marks)
    return [mark.text for mark in marks if isinstance(mark, Label)]


def tool(*command, folder=None):
    if not shutil.which(command[0]):
        pytest.skip(f"{command[0]} is not installed")
    done = subprocess.run(command, cwd=folder, capture_output=True)
    assert done.returncode == 0, done.stdout[-2000:]
    return done.stdout.decode(errors="replace")


def pages(path):
    """The text of each page of a PDF, which must be 16:9."""
    width, height = re.search(r"Page size: +(\S+) x (\S+)", tool("pdfinfo", path)).groups()
    assert float(width) / float(height) == pytest.approx(16 / 9, abs=1e-3)
    return [" ".join(page.split()) for page in tool("pdftotext", path, "-").split("\f")[:-1]]


def compiled(path):
    if not (shutil.which("kpsewhich") and subprocess.getoutput("kpsewhich pgfcore.sty")):
        pytest.skip("Beamer's packages are not installed")
    shutil.copy(path, path.with_name("deck.tex"))
    log = tool("pdflatex", "-halt-on-error", "-interaction=nonstopmode", "deck", folder=path.parent)
    assert "Overfull" not in log
    return pages(path.with_name("deck.pdf"))


def test_the_market_comes_first_and_the_verdict_last(run):
    steps = [f"Round {k} of 4, step {n}: {x}" for k in (1, 2, 3, 4) for n, x in enumerate(STEPS, 1)]
    start, end = ["The market: 3 students, 3 schools"], ["Final matching", "The verdict"]
    assert [slide.title for slide in slides(run)] == [*start, *steps, *end]
    rounds = slides(run, [2, 4], "round")
    assert [slide.title for slide in rounds] == [*start, "Round 2 of 4", "Round 4 of 4", *end]
    assert " ".join(labels(rounds[0])).count("choice 1 s2 s1 s1") == 1
    assert "The matching is student optimal stable" in labels(rounds[-1])


def test_the_diagram_holds_still_and_shows_its_own_step(run):
    steps = slides(run)[1:-1]
    assert len({(slide.place, slide.picture[:2]) for slide in steps}) == 1
    arrows = [{x.about for x in slide.picture.items if x.role == "arrow"} for slide in steps[:6]]
    assert arrows[:3] == [set()] * 3 and arrows[3] == set(run.rounds[0].graph.edges)


def test_the_verdict_is_for_the_market_as_given():
    run = sg.stable_improvement_cycles(sg.example("example-8"))
    first, *_, last = (" ".join(labels(slide)) for slide in slides(run))
    assert "constrained no yes yes" in first
    assert "is not student optimal stable" in last and run.caveat in last


@pytest.mark.parametrize("name", ["district", "names", "large"])
def test_everything_stays_on_its_slide(name):
    for slide in slides(sg.stc(HARD[name]()), 1):
        x, y, width, height = slide.place
        assert x >= BODY.x - 0.1 and x + width <= BODY.x + BODY.width + 0.1
        assert y >= BODY.y and y + height <= BODY.y + BODY.height + 0.1
        if words := slide.words:
            assert words.place.x >= x + width or words.place.y >= y + height
            assert set_words(words).height * scale_of(words) <= words.place.height
            shown, told = " ".join(words.sentences), slide.notes[1:]
            if cut := re.search(r"\((\d+) (more )?sentences? left out", shown):
                told = told[: -int(cut[1])]
            assert not words.rule or shown.startswith(" ".join(told))


def test_a_long_market_is_continued_and_its_lists_give_way():
    run = sg.stc(named_market([f"Pupil or place number {k}" for k in range(20)]))
    made = slides(run, 1, "round")
    market = [text for one in made if one.title.startswith("The market") for text in labels(one)]
    assert made[1].title.endswith("(continued)")
    assert [market.count(name) for name in run.market.students] == [2] * 20
    heading = "preferences, best first"
    assert heading not in labels(made[-2])
    assert heading in labels(slides(run, 1, "round", insist=True)[-2])


def test_a_long_run_says_which_rounds_it_shows():
    run = sg.stc(HARD["large"]())
    made = deck(run, None, "round", PLAIN, insist=False)
    numbers = re.findall(r"Round (\d+) of", " ".join(slide.title for slide in made.slides))
    assert re.findall(r"\d+", made.foot) == [*numbers, str(len(run.rounds))] and len(numbers) == 4


@pytest.mark.parametrize("mechanism", DRAWN)
def test_odd_markets_make_slides(mechanism):
    for market in ODD_MARKETS.values():
        assert slides(mechanism(market))[-1].title == "The verdict"


def test_pdf(run, tmp_path):
    options = {"rounds": 3, "per": "round", "layout": "rings", "subscripts": True}
    run.save_slides(tmp_path / "a.PDF", **options)
    market, round, _, verdict = pages(tmp_path / "a.PDF")
    assert "The market" in market and "student optimal stable" in verdict
    assert "Type 3" not in tool("pdffonts", tmp_path / "a.PDF")
    assert "i₁ and i₂ swap schools." in round and "Shown: round 3 of 4." in round
    cli("run example-8 --rounds 3 --slide-per round --layout rings --subscripts --slides",
        tmp_path / "b.pdf")  # fmt: skip
    assert (tmp_path / "a.PDF").read_bytes() == (tmp_path / "b.pdf").read_bytes()


def test_powerpoint_has_the_narration_as_notes(tmp_path):
    pptx = pytest.importorskip("pptx")
    run = sg.deferred_acceptance(named_market(["<a>", "b & c", "two\nlines"]))
    run.save_slides(tmp_path / "a.pptx", rounds=1)
    show = pptx.Presentation(tmp_path / "a.pptx")
    assert show.slide_width * 9 == show.slide_height * 16
    assert [page.shapes.title.text for page in show.slides] == [x.title for x in slides(run, 1)]
    notes = "\n".join(page.notes_slide.notes_text_frame.text for page in show.slides)
    told = run.rounds[0].explain().replace("two\nlines", r"two\nlines").splitlines()
    sentences = [line.strip() for line in told if line.startswith(" ")]
    assert sentences and set(sentences) <= set(notes.splitlines())
    for shape in (x for page in (*show.slides, *show.slide_layouts) for x in page.shapes):
        assert shape.left + shape.width <= show.slide_width
        assert shape.top + shape.height <= show.slide_height


def test_beamer_compiles_with_any_names(tmp_path):
    names = [*AWKWARD_NAMES, "{~^#", "[x]", "W" * 50, "Σωκράτης", "Nguyễn"]
    market = sg.Market({i: [i] for i in names})
    run = sg.trace(market, [{i: i for i in names}], title=r"50% of \mine{} #1")
    run.save_slides(tmp_path / "week #1 50%.tex", lists=False)
    text = unicodedata.normalize("NFC", "".join("".join(compiled(tmp_path / "week #1 50%.tex"))))
    assert r"50% of \mine{} #1" in text
    moves = text[text.index("step 2") : text.index("Final matching")].replace(" ", "")
    told = [i for i in market.students[:10] if i.isascii() and len(i) < 50]
    assert [i for i in told if f"{i}getsaseat".replace(" ", "") not in moves] == []


def test_beamer_compiles_with_every_latin_letter_and_with_its_notes(tmp_path):
    letters = "".join(map(chr, range(0xA1, 0x180)))
    market = sg.Market({"i1": ["s1"]})
    run = sg.trace(market, [sg.Step({"i1": "s1"}, note=f"{letters} ‘’“”–—…")])
    run.save_slides(path := tmp_path / "a.tex", subscripts=True)
    path.write_text(path.read_text("utf-8").replace(r"% \setbeamero", r"\setbeamero"), "utf-8")
    assert len(compiled(path)) == 2 * len(slides(run))


def test_bad_requests_are_refused_and_write_nothing(run, tmp_path, monkeypatch):
    with pytest.raises(sg.MarketError, match=r"\.pdf.*\.pptx.*\.tex"):
        run.save_slides(tmp_path / "a.ppt")
    with pytest.raises(sg.MarketError, match="per"):
        run.save_slides(tmp_path / "a.pdf", per="cycle")
    with pytest.raises(sg.MarketError, match="no round 9"):
        run.save_slides(tmp_path / "a.tex", rounds=9)
    assert "--slides" in cli("run example-8 --slide-per round", status=2).output
    monkeypatch.setitem(sys.modules, "pptx", None)
    monkeypatch.delitem(sys.modules, "stcgraph.teaching.slides.powerpoint", raising=False)
    with pytest.raises(ImportError, match="needs the 'pptx' extra"):
        run.save_slides(tmp_path / "a.pptx")
    assert "'pptx' extra" in cli("run example-8 --slides", tmp_path / "a.pptx", status=2).output
    assert list(tmp_path.iterdir()) == []
