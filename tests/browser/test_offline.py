"""The book and the slides, opened as files with no network."""

import re

import pytest

from tools.notebooks import NOTEBOOKS

pytest.importorskip("myst_nb", reason='the "book" extra is not installed')


@pytest.mark.parametrize("folder", ["book/notebooks", "slides"])
def test_maths_and_pictures_render(page, published, folder):
    for path in NOTEBOOKS:
        page.goto((published / folder / f"{path.stem}.html").as_uri())
        page.wait_for_selector("mjx-container", state="attached")
        page.evaluate("() => MathJax.startup.promise.then(() => 0)")
        assert page.locator("mjx-merror, [data-mjx-error]").count() == 0, path.name
        page.evaluate("[...document.images].forEach(image => image.loading = 'eager')")
        page.evaluate("Promise.all([...document.images].map(image => image.decode()))")
        assert page.locator("details[open]:has-text('Solution')").count() == 0


def test_every_formula_fits_the_books_column(page, published):
    too_wide = []
    for path in NOTEBOOKS:
        page.goto((published / "book" / "notebooks" / f"{path.stem}.html").as_uri())
        page.evaluate("() => MathJax.startup.promise.then(() => 0)")
        too_wide += page.locator("article mjx-container[display] > mjx-math").evaluate_all(
            """all => {
            document.querySelectorAll('details').forEach(fold => fold.open = true);
            return all.filter(math => math.offsetWidth > math.closest('div').clientWidth)
                .map(math => document.title.slice(0, 12) + math.parentNode.textContent);
        }"""
        )
    assert too_wide == []


def count_pages(page, paper):
    return len(re.findall(rb"/Type /Page\b", page.pdf(format=paper)))


@pytest.mark.long
@pytest.mark.parametrize("kind", ["sheet", "exam"])
def test_the_sheet_and_the_exam_print_on_two_pages(page, kind):
    from tools import printing

    printing.typeset(page, kind, printing.MARKDOWN.render(printing.documents(kind)[kind]))
    assert page.locator("mjx-container").count() > 50
    assert page.locator("[data-mjx-error]").count() == 0
    assert count_pages(page, "A4") == count_pages(page, "Letter") == 2


def test_the_book_prints_the_proof_on_two_pages(page, published):
    page.goto((published / "book" / "notebooks" / "proof_map.html").as_uri())
    page.evaluate("() => MathJax.startup.promise.then(() => 0)")
    page.locator("#notation").evaluate("section => section.remove()")
    assert count_pages(page, "A4") == 1 + 2  # the map comes first


@pytest.mark.long
def test_the_course_prints_with_true_contents_and_nothing_past_the_margin(page, tmp_path):
    pypdf = pytest.importorskip("pypdf")
    from tools import pdf

    page.set_viewport_size({"width": 658, "height": 900})  # A4, less the margins
    page.set_default_timeout(300_000)
    pdf.build(page, tmp_path / "course.pdf")
    too_wide = """all => all.filter(part => part.getBoundingClientRect().right > 659)
        .map(part => part.closest('section').id + part.parentNode.textContent.slice(0, 50))"""
    assert page.locator("table, pre span, img, mjx-container > svg").evaluate_all(too_wide) == []
    assert page.locator("[data-mjx-error], details, input").count() == 0
    reader = pypdf.PdfReader(tmp_path / "course.pdf")
    texts = ["".join(sheet.extract_text().split()) for sheet in reader.pages]
    listed = [line.rsplit("\n", 1) for line in page.locator("nav div").all_inner_texts()]
    assert len(listed) == len(NOTEBOOKS) + 1 and listed[-1][0] == "Solutions"
    for title, number in listed:
        title, first = "".join(title.split()), int(number) - 1
        assert texts[first].count(title[:12]) >= 2  # the heading, and the running head
        assert title[:12] in texts[first + 1]
    solved = sum(path.read_text("utf-8").count("<summary>Solution") for path in NOTEBOOKS)
    pointers = page.locator(".onward a").evaluate_all(
        "all => all.map(a => [a.textContent, document.getElementById(a.hash.slice(1)).innerText])"
    )
    assert len(pointers) == page.locator("#solutions .task").count() == solved
    for number, task in pointers:
        assert "".join(task.split()[:2]) in texts[int(number) - 1]
    screen = r'(?i)NBVAL|show\?\?|▶|\bclick|\bdrag\b|\bpress\b|check\("'
    assert re.findall(screen, page.locator("body").inner_text()) == []
    assert "Solution" not in "".join(pdf.chapters(solutions=False))


def test_the_playground_is_cut_into_strips_on_a_phone(page, published):
    page.set_viewport_size({"width": 390, "height": 800})
    figure = open_figure(page, published, "book/notebooks", 0, place=1)
    strips = figure.locator(".komlos-strips")
    assert min(strip.bounding_box()["height"] for strip in strips.locator("div").all()) > 250
    page.wait_for_load_state("networkidle")
    before = strips.screenshot()
    figure.locator("input[type=range]").first.press("ArrowLeft")
    figure.get_by_text("6 of 22").wait_for(state="detached")
    assert strips.screenshot() != before


def open_figure(page, published, folder, number, place=0):
    page.goto((published / folder / f"{NOTEBOOKS[number].stem}.html").as_uri())
    figure = page.locator(".live").nth(place)
    while folder == "slides" and not figure.evaluate("f => !!f.closest('section.present')"):
        page.keyboard.press("ArrowRight")
    figure.scroll_into_view_if_needed()
    return figure


def changes(page, figure, action):
    layers = figure.locator(".layers")
    before, source = layers.screenshot(), layers.locator("img").last.get_attribute("src")
    action()
    layers.locator(f'img:last-of-type:not([src="{source}"])').wait_for()
    layers.locator("img").evaluate_all("images => Promise.all(images.map(i => i.decode()))")
    assert layers.screenshot() != before


@pytest.mark.parametrize("folder", ["book/notebooks", "slides"])
def test_the_playground_slides_and_plays_with_no_python(page, published, folder):
    asked = []
    page.on("request", lambda request: asked.append(request.url))
    figure = open_figure(page, published, folder, 0, place=1)
    assert "precomputed" in figure.inner_text() and "6 of 22 sets start big" in figure.inner_text()
    # Two layers for the clubs and two for the playground; the rest load on demand.
    assert len({url for url in asked if url.endswith(".webp")}) <= 4
    for label in ("degree t", "elements n", "step γ"):
        slider = figure.locator("label", has_text=label).locator("input[type=range]")
        changes(page, figure, lambda s=slider: s.press("ArrowLeft"))
    knobs, layers = (figure.locator(part).bounding_box() for part in (".knobs", ".layers"))
    assert knobs["y"] + knobs["height"] <= layers["y"]
    assert "6 of 22" not in figure.inner_text()
    changes(page, figure, figure.get_by_role("button", name="Play").click)
    figure.get_by_role("button", name="Play").wait_for()  # it stops at the end


@pytest.mark.parametrize("folder", ["book/notebooks", "slides"])
@pytest.mark.parametrize(("number", "switch"), [(0, "move 0"), (1, "flip 0")])
def test_a_person_or_a_point_can_be_clicked(page, published, folder, number, switch):
    figure = open_figure(page, published, folder, number)
    changes(page, figure, figure.locator(".spot").first.click)
    assert figure.get_by_label(switch).is_checked()


def test_search_finds_a_lesson(page, published):
    page.goto((published / "book" / "search.html").as_uri() + "?q=seesaw")
    page.wait_for_selector("#search-results a[href*='05_energy_freedman']")
    assert page.locator(".bd-links a[href*='notebooks/']").count() == len(NOTEBOOKS)


def test_the_key_s_opens_the_speakers_notes(page, published):
    page.goto((published / "slides" / "04_duality.html").as_uri() + "#/1")
    page.wait_for_function("Reveal.isReady()")
    assert not page.get_by_text("Now read it by columns").is_visible()
    with page.expect_popup() as opened:
        page.keyboard.press("s")
    opened.value.get_by_text("Now read it by columns").wait_for()
    assert page.locator("mjx-container").count() and not page.locator("mjx-assistive-mml").count()


def test_every_slide_fits_and_stays_readable(page, published):
    for path in NOTEBOOKS:
        page.goto((published / "slides" / f"{path.stem}.html").as_uri())
        page.evaluate("() => MathJax.startup.promise.then(() => 0)")
        for number in range(page.locator("section").count()):
            height = page.locator("section.present .fit").evaluate("box => box.offsetHeight")
            assert page.locator("section.present .fit > :first-child:is(h1, h2, h3)").inner_text()
            assert 720 / height > 0.6, (path.name, number)
            page.keyboard.press("ArrowRight")
        assert page.evaluate("Reveal.isLastSlide()")
