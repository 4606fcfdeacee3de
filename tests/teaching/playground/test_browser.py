"""The playground in Chromium, used as a person would use it."""

import re
import zlib
from base64 import urlsafe_b64encode

import pytest

import stcgraph as sg
from stcgraph.diagrams.pages import round_page
from stcgraph.mechanisms.calling import MECHANISMS
from stcgraph.render.svg import svg
from stcgraph.teaching.playground import text
from tests.support.markets import ROOT, random_market
from tests.teaching.playground.asking import EXAMPLE_8, FORK

FORMATS = ROOT / "tests" / "formats"
pytestmark = pytest.mark.filterwarnings("ignore::stcgraph.MarketWarning")
# What a player shows at every step, from the first.
WALK = """async () => {
  const player = document.querySelector(".stc-player"), steps = [];
  const texts = (selector) => [...player.querySelectorAll(selector)].map((x) => x.textContent);
  for (let key = "Home"; ; key = "ArrowRight") {
    player.dispatchEvent(new KeyboardEvent("keydown", { key }));
    while (player.matches("[aria-busy]")) await new Promise((go) => setTimeout(go, 2));
    const arrows = player.querySelectorAll(".stc-picture [data-arrow]:not([display=none])");
    steps.push([texts(".stc-heading, .stc-story p"), [...arrows].map((x) => x.dataset.arrow)]);
    if (player.querySelector("[data-do=next]").matches("[aria-disabled=true]")) break;
  }
  return [steps, player.parentNode.querySelector(".stc-result").innerText];
}"""


def settled(page):
    page.wait_for_selector(".stce-status:empty", state="attached")
    page.wait_for_selector("[data-busy], [aria-busy]", state="detached")
    return page


def press(page, name):
    page.get_by_role("button", name=name, exact=True).first.click()
    return settled(page)


def retype(page, typed):
    press(page, "Text").get_by_label("The market as text").fill(typed)
    page.wait_for_function("() => !editor.typing.timer")
    return settled(page)


def packed(typed):
    return urlsafe_b64encode(zlib.compress(typed.encode())).decode().rstrip("=")


def follow(page, link):
    page.evaluate(
        """(hash) => new Promise((go) => {
          if (location.hash === hash) history.replaceState(null, "", "#none");
          addEventListener("hashchange", go, { once: true });
          location.hash = hash;
        })""",
        link,
    )
    page.wait_for_function("() => !isFollowing")
    return settled(page)


def names(page, label):
    return page.get_by_role("group", name=label).locator(".stce-chip")


def matching(page):
    lists = page.locator(".stce-of-student").all()
    found = {x.locator(".stce-owner").text_content(): x.locator(".stce-given") for x in lists}
    return {i: "".join(given.all_text_contents()) or None for i, given in found.items()}


@pytest.fixture(scope="module")
def loaded(profile):
    return settled(profile(viewport={"width": 1400, "height": 900}))


@pytest.fixture
def page(loaded):
    return press(follow(loaded, "#example=example-8"), "Lists")


def test_its_rounds_are_the_library_s_on_fifty_markets(page, browser):
    reference = browser.new_page()
    mechanisms = [*["stc"] * 4, *MECHANISMS]
    for seed in range(50):
        market, name = random_market(seed), mechanisms[seed % len(mechanisms)]
        follow(page, f"#market={packed(text.written(market))}&mechanism={name}&lists=off")
        try:
            run = MECHANISMS[name](market)
        except sg.MarketError as refusal:
            assert page.locator(".stce-pane .stce-fault").first.text_content() == refusal.faults[0]
            continue
        reference.set_content(run.to_html(rounds=range(1, len(run.rounds) + 2), lists=False))
        reference.wait_for_selector("[aria-busy]", state="detached")
        assert page.evaluate(WALK) == reference.evaluate(WALK), seed
        assert matching(page) == dict(run.matching), seed


def test_the_first_example_can_be_stepped_before_python_has_loaded(profile):
    page = profile("#example=example-8&round=2&step=4", held=["worker.js"])
    page.get_by_role("heading", name=re.compile("Round 2 .* step 4")).wait_for()
    page.keyboard.press("ArrowRight")
    assert "step 5" in page.text_content(".stc-heading")
    assert "Loading Python" in page.text_content(".stce-status")
    page.context.close()


def test_a_link_s_own_market_is_what_shows_before_python_has_loaded(profile):
    page = profile(f"#market={packed(FORK)}", held=["worker.js"])
    page.get_by_text("on its way").wait_for()
    assert (page.input_value("textarea"), page.locator(".stc-player").count()) == (FORK, 0)
    page.context.close()


def test_a_typed_and_edited_market_is_shared_by_a_link_at_its_step(page, profile):
    typed = "students\nAna: Oak > Elm\nBen: Oak > Elm\nschools\nOak: Ana > Ben\nElm: Ben\n"
    press(retype(page, typed), "Lists")
    names(page, "List of student Ana").last.click()
    press(page, "← Earlier")
    assert page.locator(".stce-pane .stce-effect p").all_text_contents() == [
        "Changed: the list of Ana.",
        "Gained: Ben: Elm (choice 2) → Oak (choice 1)",
        "Lost: Ana: Oak (choice 1) → Elm (choice 2)",
        "Compared with, and judged by, her earlier list: Oak > Elm.",
    ]
    press(press(page, "4. Pointers"), "Copy link").wait_for_url("**step=4")
    phone = {"viewport": {"width": 360, "height": 700}, "has_touch": True, "is_mobile": True}
    other = profile(f"#{page.url.partition('#')[2]}", **phone)
    other.wait_for_function("() => !isFollowing")
    for part in (".stc-heading", ".stc-story"):
        assert settled(other).text_content(part) == page.text_content(part)
    assert other.input_value("textarea") == typed.replace("Ana: Oak > Elm", "Ana: Elm > Oak")
    assert other.evaluate("document.documentElement.scrollWidth") == 360
    other.context.close()


@pytest.mark.parametrize(
    "earlier", ["#example=example-8", f"#market={packed(EXAMPLE_8 + ' ')}"], ids=["named", "packed"]
)
def test_a_link_that_comes_while_the_address_is_being_written_is_not_lost(page, earlier):
    follow(page, earlier).evaluate(
        """(hash) => Promise.all([
          keepAddress(),
          new Promise((go) => addEventListener("hashchange", go, { once: true })),
          location.hash = hash,
        ])""",
        link := f"#market={packed(FORK)}&mechanism=ttc",
    )
    page.wait_for_function("() => !isFollowing")
    assert settled(page).input_value("textarea") == FORK
    assert page.url.endswith(link)


def test_a_stored_link_still_opens(page):
    follow(page, (FORMATS / "link-1.txt").read_text().strip())
    assert page.input_value("textarea") == FORK
    first, second = page.locator(".stc-heading").all_text_contents()
    assert re.fullmatch(r"Round 4 of \d, step 5: Cycles", first)
    assert second == "Final matching"
    assert "s1 → i4 → s2 → i3 → s1" in page.locator(".stc-story").first.text_content()


def test_a_fault_stands_at_its_line_and_the_last_run_stays(page):
    before = page.inner_html(".stc-picture")
    retype(page, EXAMPLE_8.replace("i3: s1", "i3: s9"))
    assert "no school 's9'" in page.text_content(".stce-callout")
    area, mark = (page.locator(x).bounding_box() for x in ("textarea", ".stce-mark"))
    assert (mark["y"] - area["y"]) // mark["height"] + 1 == 4
    assert page.inner_html(".stc-picture") == before
    page.wait_for_url("**#market=*")  # so a reload keeps it
    assert press(page, "Undo").input_value("textarea") == EXAMPLE_8
    assert page.locator(".stce-mark").count() == 0


def test_editing_by_keyboard_and_by_dragging(page):
    names(page, "List of school s1").first.focus()
    for key in ["Shift+ArrowRight", "Shift+ArrowRight", "=", "ArrowLeft", "ArrowLeft", "Delete"]:
        page.keyboard.press(key)
        settled(page)
    names(page, "List of student i1").last.drag_to(names(page, "List of student i1").first)
    settled(page).get_by_label("Seats of s2").fill("2")
    page.keyboard.press("Enter")
    settled(page).get_by_label("s3 is constrained").press("Space")
    settled(page).get_by_label("Add to the list of s1").select_option("i3")
    expected = sg.example("example-8").edit(
        preferences={"i1": ["s3", "s2", "s1"]},
        priorities={"s1": [["i1", "i2"], "i3"]},
        capacities={"s2": 2},
        constrained={"s3": False},
    )
    assert sg.Market.from_text(settled(page).input_value("textarea")) == expected
    assert matching(page) == dict(sg.stc(expected).matching)
    order = names(page, "The lottery").all_text_contents()
    assert names(press(page, "Draw another lottery"), "The lottery").all_text_contents() != order


def test_a_chosen_cycle_is_carried_out_until_the_default_is_asked_for(page):
    follow(page, f"#market={packed(FORK)}&round=4").get_by_text("Choose this round").click()
    page.get_by_label("s1 → i4 → s2 → i3 → s1").check()
    assert not page.get_by_label("s1 → i4 → s2 → i2 → s1").is_checked()
    assert matching(press(page, "Carry out these"))["i3"] == "s1"
    assert "Gained: i3: s2 (choice 2) → s1 (choice 1)" in page.text_content(".stce-effect")
    page.wait_for_url("**choices=*")
    assert matching(press(page, "Back to the default cycles"))["i2"] == "s1"
    assert matching(press(page, "Undo"))["i3"] == "s1"
    page.get_by_label("Predict first").check()
    assert not page.locator(".stce-chooser").is_visible()


def test_undo_goes_back_to_what_was_said_then(page):
    names(page, "List of student i2").first.press("Shift+ArrowRight")
    said = settled(page).text_content(".stce-effect")
    settled(page).get_by_label("s3 is constrained").click()
    assert settled(page).text_content(".stce-effect") != said
    assert press(page, "Undo").text_content(".stce-effect") == said
    assert press(page, "Undo").get_by_label("Example").input_value() == "example-8"
    assert page.locator(".stce-effect").count() == 0


def test_two_mechanisms_the_verdict_why_and_the_quiz(page):
    market = sg.example("example-8")
    page.get_by_label("Two side by side").check()
    press(settled(page), "Result").get_by_label("Why is a student").last.select_option("i1")
    told = settled(page).locator(".stce-reason").last.inner_text()
    assert told.split() == str(sg.deferred_acceptance(market).why("i1")).split()
    first, second = page.locator(".stc-verdict:visible").all_inner_texts()
    assert ("is student optimal" in first, "is student optimal" in second) == (True, False)
    quiz = press(page, "Quiz").frame_locator("iframe").first
    quiz.locator("#prompt:not(:empty)").wait_for()  # its script has run
    assert page.locator(".stce-effect:visible").count() == 0


def test_downloads_are_the_library_s_files(page):
    def downloaded(name):
        with page.expect_download() as waiting:
            press(page, name)
        return waiting.value.suggested_filename, waiting.value.path().read_text("utf-8")

    run = sg.stc(sg.example("example-8"))
    assert downloaded("Download the market") == ("market.txt", EXAMPLE_8)
    _, stepper = downloaded("The stepper")
    # Two builds of zlib need not pack the same bytes.
    assert re.sub('data-more=".*?"', "", stepper) == re.sub('data-more=".*?"', "", run.to_html())
    assert downloaded("The matching")[1].splitlines()[1].startswith("i1,s2")
    press(press(page, "Next round"), "4. Pointers")
    picture = svg([round_page(run.rounds[1], step=4)], run.rounds[1].title)
    assert downloaded("This step as SVG") == ("round-2.svg", picture)


@pytest.mark.parametrize("name", ["market.xlsx", "tables"])
def test_dropped_files_are_read(page, name):
    path = FORMATS / name
    page.set_input_files("[type=file]", sorted(path.iterdir()) if path.is_dir() else path)
    page.wait_for_selector(".stce-reading table", state="attached")
    page.wait_for_function("(old) => editor.good !== old", arg=EXAMPLE_8)
    assert text.read(settled(page).input_value("textarea")).market == sg.load(path)


def test_names_from_a_link_stay_text(page):
    odd = ["<img src=x onerror=alert(1)>", "</script><script>alert(2)</script>", "'\"&amp;"]
    market = sg.Market(dict.fromkeys(odd, odd), dict.fromkeys(odd, odd))
    follow(page, f"#market={packed(market.to_text())}&mechanism2=da&round=<b>&step=<b>")
    page.get_by_label("Why is a student").first.select_option(odd[0])
    assert odd[0] in settled(page).text_content(".stce-reason")
    assert matching(page) == dict(sg.stc(market).matching)
    press(page, "Quiz").frame_locator("iframe").first.locator("#prompt:not(:empty)").wait_for()
    assert page.locator("#editor :is(img[src=x], script)").count() == 0


@pytest.mark.parametrize(
    ("link", "reason"),
    [
        ("market=" + "A" * 16_000, "it is longer than 16,000 characters"),
        ("market=" + packed("#" * 5_000_000), "it unpacks to more than 200,000 bytes"),
        ("market=" + packed(EXAMPLE_8)[:-9], "it is damaged, or was cut short"),
        ("mechanism=os:getcwd", "there is no mechanism “os:getcwd” here"),
        ("choices=" + packed("null"), "its choice of cycles is damaged"),
    ],
    ids=range(5),
)
def test_a_bad_link_is_refused(page, link, reason):
    follow(page, f"#{link}")
    assert page.get_by_role("alert").text_content() == f"The link was not opened, because {reason}."
    assert page.input_value("textarea") == EXAMPLE_8


def test_a_long_run_can_be_stopped(page):
    long = sg.generate("uniform", 3000, 300, seed=1).to_text()
    press(page, "Text").evaluate("(text) => { editor.typing.text = text; editor.refresh(); }", long)
    press(page, "Stop")
    assert "You stopped the run." in page.text_content(".stce-runs")
    assert "3 students" in page.text_content(".stc-facts")
    assert matching(retype(page, FORK)) == dict(sg.stc(sg.Market.from_text(FORK)).matching)
