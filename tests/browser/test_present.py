"""`simlib present` on a projector, with no network."""

import pytest
from playwright.sync_api import expect

from simlib.workbook.files import chapters_folder, notebooks_in
from simlib.workbook.refresh import read

from . import jupyter


@pytest.fixture(scope="module")
def hall(browser, tmp_path_factory):
    with jupyter.server(["present", "1"], tmp_path_factory.mktemp("hall")) as url:
        yield url


@pytest.fixture
def projector(browser):
    page = jupyter.offline_page(browser, 1280, 720)
    yield page
    page.close()


def test_it_opens_on_the_chapter_and_is_worked_from_the_keyboard(hall, projector):
    projector.goto(hall)
    demos = projector.locator(".simlib-demo")
    expect(demos.locator("img")).to_have_count(4)
    projector.keyboard.press("n")
    projector.keyboard.press("ArrowRight")
    expect(demos.first).to_contain_text("N(7) =")
    projector.keyboard.press("Tab")  # the slider's number
    projector.keyboard.press("Tab")  # Reset
    projector.keyboard.press("Enter")
    expect(demos.first).to_contain_text("is the seed")
    projector.keyboard.press("n")
    projector.keyboard.press("ArrowLeft")
    expect(demos.nth(1)).to_contain_text("size=3000")
    projector.get_by_role("link", name="2. Inversion").click()
    expect(projector.locator("h1")).to_contain_text("Inversion")


@pytest.mark.parametrize("path", notebooks_in(chapters_folder(), False), ids=lambda path: path.stem)
def test_every_demo_fits_the_screen_in_large_type(hall, projector, path):
    projector.goto(f"{hall}/voila/render/{path.name}")
    expected = sum("<demo:" in str(cell.get("outputs")) for cell in read(path).cells)
    demos = projector.locator(".simlib-demo")
    expect(demos.locator("img")).to_have_count(expected)
    expect(projector.locator("mjx-container").first).to_be_attached()
    assert projector.locator("mjx-merror, .jupyter-widgets-error-widget").count() == 0
    assert projector.get_by_text("not attempted").count() == 0
    for demo in demos.all():
        projector.keyboard.press("n")
        assert demo.evaluate("demo => demo.contains(document.activeElement)")
        assert_fits(demo)
        source = demo.get_by_label("source", exact=True)
        if source.count() and source.is_visible():  # a, c and M take another row
            source.select_option(label="MMIX, 64 bits")
            expect(demo.get_by_label("a", exact=True)).to_be_visible()
            assert_fits(demo)
    assert projector.outside == []


def assert_fits(demo):
    call = demo.locator(".simlib-call").inner_text()
    box, last = demo.bounding_box(), demo.locator(".simlib-call").bounding_box()
    assert box["x"] + box["width"] <= 1280 and last["y"] + last["height"] - box["y"] <= 712, call
    # At 380 pixels, the picture's 12 point type is 17 pixels high.
    assert demo.locator("img").bounding_box()["height"] >= 380, call
    size = "element => parseFloat(getComputedStyle(element).fontSize)"
    assert (
        min(demo.locator(part).first.evaluate(size) for part in ("label", ".simlib-readout")) >= 18
    )
