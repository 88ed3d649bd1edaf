from tests.mines import tee, with_heading


def test_length_is_typed_or_drawn_in_three_dimensions():
    bent = with_heading(tee(), "Main", via=((0, 0, -120),))
    assert bent.lengths["Main"] == 120 + 130
    assert with_heading(bent, "Main", length=7.0).lengths["Main"] == 7
