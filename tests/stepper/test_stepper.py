"""The stepper as a file, and driven in a real browser."""

import re
import shutil
import subprocess
from xml.etree import ElementTree

import pytest

import stcgraph as sg
from stcgraph.diagrams import selection
from stcgraph.diagrams.look import PLAIN
from stcgraph.diagrams.selection import few_rounds
from stcgraph.examples import EXAMPLES
from stcgraph.stepper import page as stepper
from stcgraph.stepper.frames import outline_html, round_html, rounds_html
from tests.support.long_names import long_names
from tests.support.markets import AWKWARD_NAMES, HARD, named_market
from tests.support.mechanisms import DRAWN

HALOS = ".stc-picture [data-arrow] [class^=stc-halo]"


@pytest.fixture(scope="module")
def run():
    return sg.stc(sg.example("example-8"))


@pytest.mark.parametrize("name", [name for name in EXAMPLES if name.startswith("example")])
def test_a_paper_example_is_small_and_has_no_ids(name):
    html = sg.stc(sg.example(name)).to_html()
    assert len(html.encode()) < 300_000
    assert not re.search(r"<[^>]*\sid=", html)


def test_the_page_is_written_with_the_rounds_asked_for(run, tmp_path):
    html = run.to_html(tmp_path / "run.html", rounds=[3, 1])
    assert (tmp_path / "run.html").read_text("utf-8") == html
    headings = re.findall(r'<h3 class="jp-toc-ignore">(.*?)</h3>', html)
    assert headings == ["Round 1 of 4", "Round 3 of 4", "Final state", "Result"]
    assert "Shown: rounds 1 and 3 of 4." in html


def test_a_page_over_its_budget_shows_fewer_rounds(monkeypatch):
    monkeypatch.setattr(stepper, "_BUDGET", 200_000)
    html = sg.stc(sg.example("district")).to_html()
    rounds = html[html.index('<div class="stc-round"') : html.index('<div class="stc-result"')]
    assert len(rounds) < 200_000 and "Shown: rounds 1, " in html


def test_a_lecture_sized_round_is_small():
    round = sg.stc(sg.generate("uniform", 24, 8)).rounds[4]
    assert len(round_html(round, PLAIN)) < 75_000
    assert len(round_html(round, PLAIN, still=False)) < 30_000


def test_a_lecture_sized_page_holds_every_round_in_a_megabyte():
    run = sg.stc(sg.generate("uniform", 24, 8))
    html = run.to_html()
    assert html.count('alt="Diagram: ') == len(run.rounds) + 1 > 15
    assert len(html.encode()) < 1_000_000


def test_too_many_rounds_are_refused_before_any_is_drawn(monkeypatch, tmp_path):
    students = [f"i{k}" for k in range(201)]
    run = sg.serial_dictatorship(sg.Market({i: ["s"] for i in students}, capacities={"s": 201}))
    every = range(1, len(run.rounds) + 2)
    with pytest.raises(sg.MarketError, match="A page holds at most 200 rounds, not 201"):
        run.to_html(tmp_path / "run.html", rounds=every)
    with pytest.raises(sg.MarketError, match="A quiz holds at most 200 rounds, not 201"):
        run.to_html(tmp_path / "quiz.html", rounds=every, quiz=True)
    with pytest.raises(sg.MarketError, match="An animation holds at most 60 rounds, not 61"):
        run.save_gif(tmp_path / "run.gif", rounds=every[:61])
    assert not list(tmp_path.iterdir())
    monkeypatch.setattr(selection, "_STUDENT_ROUNDS", 12 * 201)
    with pytest.raises(sg.MarketError, match="12 rounds of a market with 201 students, not 13"):
        run.to_html(rounds=every[:13])
    assert run.to_html(rounds=every[-13:]).count('class="stc-round"') == 13  # with the final state


def heading(page):
    return page.inner_text(".stc-heading")


def press(page, *keys):
    for key in keys:
        page.keyboard.press(key)


def test_buttons_keys_and_slider_go_both_ways(visit, run):
    page = visit(run.to_html())
    assert heading(page) == "Round 1 of 4, step 1: Finalize"
    press(page, "ArrowLeft", "ArrowRight", "ArrowRight")  # with no click first
    assert heading(page) == "Round 1 of 4, step 3: Transfer sets"
    page.get_by_role("button", name="Next round").click()
    page.get_by_role("button", name="3. Transfer sets").click()
    assert "i1 drops out" in page.inner_text(".stc-story")
    assert page.locator("[data-node] .stc-idle").count() == 3
    press(page, "ArrowDown", "ArrowDown", "ArrowUp")
    page.get_by_role("button", name="Back one step").click()
    assert heading(page) == "Round 2 of 4, step 6: Transfer"
    page.get_by_role("slider").fill("16")
    assert page.inner_text("[aria-current=step]") == "5. Cycles"
    assert page.locator(HALOS).count() == 4
    assert page.is_hidden(".stc-result")
    press(page, "End")
    assert "student optimal stable" in page.inner_text(".stc-result")
    assert re.search(r"i1\s+s2\s+1", page.inner_text(".stc-result"))


def test_play_runs_to_the_end_and_stops(visit, run):
    page = visit(run.to_html())
    page.clock.install()
    page.get_by_role("button", name="Play").click()
    page.clock.run_for(120_000)
    assert heading(page) == "Final matching"
    assert page.inner_text(".stc-play") == "Play"


def test_predict_first_hides_cycles_until_asked(visit, run):
    page = visit(run.to_html())
    page.get_by_role("switch", name="Predict first").check()
    for step in ("6. Transfer", "5. Cycles"):
        page.get_by_role("button", name=step).click()
        assert page.locator(HALOS).count() == 0
        assert "i1" not in page.inner_text(".stc-story")
    page.get_by_role("button", name="Show me").click()
    assert page.locator(HALOS).count() == 2
    assert "s1 → i1 → s1" in page.inner_text(".stc-story")
    press(page, "ArrowDown", *["ArrowRight"] * 4)  # the focus has survived the button
    assert heading(page) == "Round 2 of 4, step 5: Cycles"
    assert page.locator(HALOS).count() == 0


def test_predict_first_keeps_rejections_out_of_the_reasons(visit, run):
    page = visit(sg.deferred_acceptance(run.market).to_html())
    school = page.get_by_role("img", name="School s1.")
    school.hover()
    assert "rejects i2" in page.inner_text(".stc-why")
    page.get_by_role("switch", name="Predict first").check()
    school.hover()
    assert "i2" not in page.inner_text(".stc-why") + school.get_attribute("aria-label")


def test_hover_and_focus_light_the_pointers_and_give_the_reason(visit, run):
    page = visit(run.to_html())
    page.get_by_role("button", name="4. Pointers").click()
    lit = page.locator("[data-arrow].stc-lit")
    page.get_by_role("img", name="Student i2.").hover()
    assert lit.count() == 3
    assert page.inner_text(".stc-why").startswith("i2 points to s1")
    page.mouse.move(0, 0)
    assert lit.count() == 0
    page.get_by_role("img", name="Student i3.").focus()
    press(page, "Tab")
    assert lit.count() == 4
    assert "s1" in page.inner_text(".stc-why")
    press(page, "ArrowDown", "ArrowRight")  # the focused node goes with its round
    assert heading(page) == "Round 2 of 4, step 2: Waitlists"


def test_steppers_on_one_page_do_not_interfere(visit, run):
    page = visit(f'<!DOCTYPE html><meta charset="utf-8">{stepper.fragment(run) * 2}')
    page.get_by_role("button", name="Next round").last.click()
    press(page, "ArrowRight")
    assert page.locator(".stc-heading").all_inner_texts() == [
        "Round 1 of 4, step 1: Finalize",
        "Round 2 of 4, step 2: Waitlists",
    ]


def test_a_host_may_draw_each_round_when_it_is_reached(visit, run):
    rounds = [*run.rounds, run.final]
    outlines = stepper.element(run, map(outline_html, rounds))
    page = visit(f"<!DOCTYPE html><meta charset=utf-8><style>{stepper.styles()}</style>{outlines}")
    page.add_script_tag(content=stepper.player_script())
    page.evaluate(
        """sections => { new Player(document.querySelector(".stcgraph-run"), {
            place: new URLSearchParams("round=3&step=5"),
            draw: async k => document.createRange().createContextualFragment(sections[k - 1])
                .firstChild,
        }) }""",
        [round_html(round, PLAIN, still=False) for round in rounds],
    )
    page.wait_for_selector(HALOS)
    assert heading(page) == "Round 3 of 4, step 5: Cycles" and page.locator(HALOS).count() == 4
    page.evaluate("dispatchEvent(new Event('beforeprint'))")
    assert page.locator(".stc-printed [data-node]").count() == 6


@pytest.mark.parametrize("mechanism", [sg.stc, sg.eadam, sg.serial_dictatorship])
def test_rounds_that_build_on_each_other_look_as_they_do_alone(visit, mechanism):
    run = mechanism(sg.example("example-1"))
    rounds = [*run.rounds, run.final]
    together, alone = rounds_html(rounds, PLAIN), (round_html(x, PLAIN) for x in rounds)
    page = visit(f"<!DOCTYPE html>{stepper.element(run, together)}{stepper.element(run, alone)}")
    page.add_script_tag(content=stepper.player_script())
    together, alone = page.locator(".stcgraph-run").evaluate_all(
        """roots => Promise.all(roots.map(async root => {
            const player = new Player(root);
            await player.ready;
            return player.rounds.flatMap(round => Object.keys(round.pictures).map(name => {
                const { diagram, lists, legend } = round.picture(name);
                const frames = [diagram, ...lists].map(x => x.frames.map((_, k) => x.sources(k)));
                const drawn = [frames, legend.map(x => x.svg.innerHTML)].join();
                const styled = x => round.atlas.style.includes(`.${x}{`);
                return drawn + drawn.match(/stc-(?!paper)[a-z0-9-]+/g).every(styled);
            }));
        }))"""
    )
    assert len(together) == len(alone) >= 3 * len(rounds) and all(x.endswith("true") for x in alone)
    assert [k for k, x in enumerate(together) if x != alone[k]] == []


def test_an_output_that_lost_its_script_is_not_upgraded_by_another(visit, run):
    trusted = stepper.fragment(run)
    stripped = trusted[: trusted.index("<script>")] + "</div>"
    page = visit(f'<!DOCTYPE html><meta charset="utf-8">{stripped}{trusted}')
    assert page.locator(".stc-player").count() == 1


def test_without_scripts_it_is_a_list_of_frames(visit, run):
    page = visit(run.to_html(), java_script_enabled=False)
    heights = [image.bounding_box()["height"] for image in page.locator("img").all()]
    assert len(heights) == 5 and min(heights) > 200
    assert "i1 and i2 swap schools" in page.inner_text("body")
    assert page.is_visible(".stc-result")


def test_names_show_as_typed_and_fit_their_boxes(visit):
    names = [*AWKWARD_NAMES, "</script><img src=x>", "<!--", "&amp;", "北京四中"]
    page = visit(sg.stc(named_market(names)).to_html())
    assert set(names) - {"</script><img src=x>"} <= set(
        page.locator("[data-node] text").all_text_contents()
    )
    assert page.locator("[data-chip], [data-node]").evaluate_all(
        """items => items.every(item => [...item.querySelectorAll("text")].every(
            text => text.getBBox().width <= item.querySelector("rect").getBBox().width))"""
    )
    page.get_by_role("slider").press("End")
    assert [name for name in names if name not in page.inner_text(".stc-result")] == []


def test_characters_that_xml_forbids_do_no_harm(visit):
    page = visit(sg.stc(sg.Market({"a\x00\ud800": ["two\nlines"]})).to_html())
    names = page.locator("[data-node] text").all_text_contents()
    assert names == [r"a\x00\ud800", r"two\nlines"]


def test_a_phone_needs_no_sideways_scrolling_and_dark_is_dark(visit):
    html = sg.stc(sg.example("district")).to_html()
    page = visit(html, viewport={"width": 360, "height": 700}, color_scheme="dark")
    page.get_by_role("slider").press("End")
    assert page.evaluate("document.documentElement.scrollWidth") == 360
    fill = "e => getComputedStyle(e).fill"
    assert page.locator(".stc-picture svg > rect").first.evaluate(fill) == "rgb(22, 24, 29)"


@pytest.mark.parametrize("name", ["seat groups", "large", "empty"])
def test_every_frame_of_every_mechanism_plays(visit, name):
    runs = [mechanism(HARD[name]()) for mechanism in DRAWN]
    parts = [stepper.fragment(run, few_rounds(run, 3) or 1) for run in runs]
    page = visit(f'<!DOCTYPE html><meta charset="utf-8">{"".join(parts)}')
    page.get_by_role("button", name="Next step").evaluate_all(
        """buttons => buttons.forEach(button => {
            while (button.getAttribute("aria-disabled") !== "true") button.click()})"""
    )
    assert page.locator(".stc-heading").all_inner_texts() == ["Final matching"] * len(runs)


def test_a_long_run_has_a_summary_that_adds_up(visit):
    run = sg.stc(sg.generate("correlated", 150, 12, seed=1), engine="graph")
    page = visit(run.to_html())
    assert re.search(rf"Shown: rounds 1, .* of {len(run.rounds)}\.", page.inner_text(".stc-facts"))
    assert page.locator(".stc-summary svg").count() == 3
    ranks, moves, filled = (
        sum(map(int, table.locator("td:nth-child(2)").all_text_contents()))
        for table in page.locator(".stc-summary table").all()
    )
    assert ranks == 150
    assert moves == sum(r.before[i] != r.after[i] for r in run.rounds for i in run.matching)
    assert filled == 150 - len(run.matching.unassigned)


def test_full_screen_holds_the_whole_picture_and_the_steps(visit):
    html = sg.stc(sg.generate("uniform", 20, 8)).to_html(rounds=1)
    page = visit(html, viewport={"width": 1280, "height": 720})
    page.click("[data-do=fullScreen]")
    page.wait_for_function("document.fullscreenElement")
    for selector in (".stc-picture svg", ".stc-steps"):
        box = page.locator(selector).bounding_box()
        assert box["y"] + box["height"] <= 720 and box["x"] + box["width"] <= 1280


def test_rounds_may_have_different_steps(visit):
    page = visit(sg.eadam(sg.example("example-1")).to_html())
    steps = page.locator(".stc-steps button")
    assert steps.all_inner_texts() == ["1. Deferred acceptance"]
    page.keyboard.press("ArrowRight")
    assert steps.count() == 5
    steps.nth(1).click()
    assert "i3 waives her priority at s1" in page.inner_text(".stc-story")
    for expected in "Round 2 of 2, step 1: Settle", "Round 1 of 2, step 1: Deferred acceptance":
        page.keyboard.press("ArrowUp")
        assert heading(page) == expected


SCREEN = {"width": 1920, "height": 1080}
SHOWN = ".stc-picture [data-node]"


def switch(page, name):
    return page.get_by_role("switch", name=name)


def full_screen(page):
    page.click("[data-do=fullScreen]")
    page.wait_for_selector(".stc-mechanism")
    page.evaluate("new Promise(done => requestAnimationFrame(() => requestAnimationFrame(done)))")


@pytest.fixture(scope="module")
def district():
    return sg.stc(sg.example("district")).to_html(rounds=6)


@pytest.mark.parametrize("link", ["#step=5", "#step=5&rings=on"])
def test_pointing_at_a_cycle_traces_it(visit, district, link):
    page = visit(district, link, viewport=SCREEN)
    assert page.locator(SHOWN, has_text="Harbor").count() == 1 + ("rings" in link)
    page.locator(".stc-picture .stc-disc-1:visible").first.hover(force=True)
    assert page.inner_text(".stc-why") == "Cycle 2: Harbor → Chloé → Riverside → Dev → Harbor"
    lit = page.locator(f"{SHOWN}.stc-lit text").all_text_contents()
    assert set(lit) == {"Harbor", "Chloé", "Riverside", "Dev"}
    assert page.locator(".stc-lit > [class^=stc-halo]").count() == 4
    assert page.locator(".stc-runner").count() == 1
    page.mouse.move(0, 0)
    assert page.locator(".stc-dim, .stc-runner").count() == 0
    page.get_by_role("button", name="Trace cycle 1").focus()
    assert page.inner_text(".stc-why") == "Cycle 1: Harbor → Ben → Harbor"


def test_the_switches_start_as_asked_and_change_the_picture(visit, run):
    page = visit(run.to_html(layout="rings", lists=False, subscripts=True), "#round=3&step=5")
    assert switch(page, "Rings").is_checked() and not page.locator("[data-chip]").count()
    assert "s₁ → i₁ → s₂ → i₂ → s₁" in page.inner_text(".stc-story")

    def students_are_in_line():
        boxes = [page.get_by_role("img", name=f"Student i{k}.").bounding_box() for k in (1, 2, 3)]
        return len({box["x"] for box in boxes}) == 1

    assert not students_are_in_line()
    switch(page, "Predict first").check()  # a ring would be the answer
    assert students_are_in_line()
    page.get_by_role("button", name="Show me").click()
    assert not students_are_in_line()
    switch(page, "Rings").uncheck()
    switch(page, "Lists").check()
    assert students_are_in_line()
    assert page.locator("[data-chip]").count() == 18
    assert switch(visit(sg.deferred_acceptance(run.market).to_html()), "Rings").count() == 0


def test_a_link_names_a_step(visit, run):
    page = visit(run.to_html(rounds=[1, 3]), "#round=3&step=4")
    assert heading(page) == "Round 3 of 4, step 4: Pointers"
    press(page, "ArrowRight")
    switch(page, "Lists").uncheck()
    assert page.evaluate("location.hash") == "#round=3&step=5&lists=off"
    for link, expected in [
        ("round=final", "Final matching"),
        ("round=3&step=99", "Round 3 of 4, step 6: Transfer"),
        ("round=2&step=x", "Round 1 of 4, step 1: Finalize"),
    ]:
        page.evaluate("link => location.hash = link", link)
        page.get_by_role("heading", name=expected).wait_for()
    assert page.inner_text(".stc-player .stc-left-out") == "This page has no round 2."
    # A step that is taken before the page hears of the link, as by Play, must not undo it.
    page.evaluate("location.hash = 'round=final'; document.querySelector('[data-do=next]').click()")
    page.get_by_role("heading", name="Final matching").wait_for()


@pytest.mark.parametrize(("size", "least"), [((8, 8), 24), ((15, 15), 18)])
def test_long_names_can_be_read_from_the_back_of_a_room(visit, size, least):
    page = visit(sg.stc(long_names(*size)).to_html(rounds=1), "#step=5&lists=off", viewport=SCREEN)

    def check():
        pixels = "t => parseFloat(getComputedStyle(t).fontSize) * t.getScreenCTM().a"
        assert page.locator(f"{SHOWN} text").first.evaluate(pixels) >= least
        box = page.locator(".stc-picture svg").bounding_box()
        assert box["y"] + box["height"] <= 1080 and box["x"] + box["width"] <= 1920

    check()
    switch(page, "Lists").check()
    full_screen(page)  # which puts such lists away
    check()
    page.click("[data-do=fullScreen]")
    page.wait_for_selector("[name=lists]:checked")


def test_full_screen_keeps_the_mechanism_and_the_verdict(visit, district):
    page = visit(district, "#round=final", viewport=SCREEN)
    full_screen(page)
    for words in ("Stable Transfer Cycles", "The matching is student optimal stable"):
        box = page.locator(":fullscreen").get_by_text(words).bounding_box()
        assert 0 <= box["y"] <= 1080 - box["height"]


@pytest.mark.parametrize("link", ["#step=5", "#step=5&rings=on"])
def test_a_phone_shows_every_entry_of_every_list(visit, district, link):
    page = visit(district, link, viewport={"width": 360, "height": 700})
    chips = page.locator("[data-chip]")
    boxes = chips.evaluate_all("chips => chips.map(chip => chip.getBoundingClientRect())")
    assert len(boxes) == 24 + 3 + 4 + 8 + 8
    assert all(box["left"] >= 0 and box["right"] <= 360 and box["height"] > 15 for box in boxes)


def test_a_handout_has_its_steps_unfolded_and_no_small_print(visit, district, tmp_path):
    if not shutil.which("pdftohtml"):
        pytest.skip("Poppler is not on the PATH")
    visit(district).pdf(path=tmp_path / "handout.pdf", format="A4")
    command = ["pdftohtml", "-xml", "-stdout", "-i", "-zoom", "3", tmp_path / "handout.pdf"]
    read = ElementTree.fromstring(subprocess.run(command, capture_output=True, check=True).stdout)
    assert min(int(font.get("size")) for font in read.iter("fontspec")) >= 3 * 8
    assert max(int(x.get("left")) + int(x.get("width")) for x in read.iter("text")) < 3 * 570
    text = " ".join(" ".join(read.itertext()).split())
    assert "Cycle 1: Harbor → Ben → Harbor" in text and "Elif drops out" in text
    assert "Waitlists" in text and "preferences, best" in text


def test_predicting_in_a_large_market_gives_nothing_away(visit):
    run = sg.stc(sg.generate("correlated", 150, 12, seed=1), engine="graph")
    round = run.rounds[9]
    page = visit(run.to_html(rounds=10), "#step=5&predict=on&rings=on", viewport=SCREEN)
    names = [x for x in page.locator(f"{SHOWN} text").all_text_contents() if x.startswith("i")]
    moving = {i for cycle in round.cycles for i in cycle.students}
    assert names == [i for i in run.market.students if i in names]
    assert len(set(names) - moving) == 5 and set(round.cycles[0].students) <= set(names)
    assert page.locator(HALOS).count() == 0 and page.is_hidden(".stc-summary")
    assert "this round's" not in page.inner_text("body") and "Trace" not in page.inner_text("body")
    page.get_by_role("button", name="Show me").click()
    assert page.locator(HALOS).count() == 2 * len(moving)
