import os

import pytest

from . import jupyter


@pytest.fixture(scope="module")
def browser():
    if jupyter.find_chromium() is None:
        why = "no Chromium on PATH: install it, or set SIMLIB_CHROMIUM to Chrome or Chromium"
        if os.environ.get("SIMLIB_SKIP_NOTHING"):
            pytest.fail(why)
        pytest.skip(why)
    with jupyter.chromium() as running:
        yield running


@pytest.fixture
def page(browser):
    opened = jupyter.offline_page(browser)
    yield opened
    opened.close()
