import pytest

from simlib.workbook.files import WorkbookError, chapters_folder, notebooks_in
from simlib.workbook.present import find_chapter, for_the_hall
from simlib.workbook.refresh import read


@pytest.mark.parametrize("name", ["6", "06", "Rejection", "06_rejection", "06_rejection.ipynb"])
def test_ways_to_name_a_chapter(name):
    assert find_chapter(name, chapters_folder()).name == "06_rejection.ipynb"


def test_a_name_that_fits_several_lists_them():
    with pytest.raises(WorkbookError, match="02_inversion, 04_transformations"):
        find_chapter("ion", chapters_folder())


@pytest.mark.parametrize("path", notebooks_in(chapters_folder(), False), ids=lambda path: path.stem)
def test_the_hall_has_demos_and_no_exercises(path):
    text = "\n".join(cell.source for cell in for_the_hall(read(path)).cells)
    assert "demos." in text
    assert not any(sign in text for sign in ("## Exercises", "simlib.exercises", "return ..."))
