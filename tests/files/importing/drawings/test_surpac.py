import pytest

from tests.files.importing.samples import SURPAC, lengths, notes_text, preview, written


@pytest.mark.parametrize(("encoding", "ending"), [("utf-8", "\n"), ("cp1250", "\r\n"), ("utf-16", "\r\n")])
def test_surpac_strings_have_the_northing_first_and_keep_their_descriptions(tmp_path, encoding, ending):
    result = preview(written(tmp_path / "a.STR", SURPAC.replace("\n", ending), encoding))
    project = result.project
    assert lengths(project) == [50, 80, 100, 200]
    assert project.crossings[0].point == (1000, 5000, 100)
    first = project.headings[0]
    assert (first.name, first.attributes) == ("Pochylnia główna", {"layer": "String 1", "D2": "4.5"})
    assert "1 × single point" in notes_text(result, "skipped")


def test_a_bad_line_of_a_string_file_is_named(tmp_path):
    path = written(tmp_path / "a.str", SURPAC.replace("1050.000, ", ""))
    assert "a.str: line 7 must be a string's number, then Y, X and Z" in notes_text(preview(path), "error")
