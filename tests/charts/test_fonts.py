import pytest
from matplotlib.textpath import TextToPath

from mineplanner.charts import fonts


def test_text_is_measured_as_matplotlib_draws_it():
    text = "Chodnik 1118 żółć"
    drawn, _, _ = TextToPath().get_text_width_height_descent(
        text, fonts.font(fonts.families_for(text), 10, False), False
    )
    assert fonts.width_of(text, 10) == pytest.approx(drawn, rel=0.03)


def test_long_text_is_cut_in_the_middle_or_wrapped():
    cut = fonts.shortened("Main gate road of panel 1118 north", 90, 8)
    assert (cut[:9], cut[-5:], "…" in cut, fonts.width_of(cut, 8) <= 90) == ("Main gate", "north", True, True)
    assert list(fonts.wrapped("Main gate road", 45, 8)) == ["Main gate", "road"]
    assert "".join(fonts.wrapped("W" * 30, 45, 8)) == "W" * 30
