from tests.figures import texts_of
from tests.mines import tee, with_heading


def test_costs_are_drawn_only_in_view_and_follow_the_plan(tee_ui):
    tab = tee_ui.pages["costs"]
    assert tab.picture is None
    tee_ui.tab("costs")
    tee_ui.wait(lambda: tab.picture)
    assert {"RH-1", "DB-1", "North"} <= set(texts_of(tab.picture.figure))
    with_text = tab.grab().toImage()
    tab.picture = tab.picture._replace(labels=[])
    assert tab.grab().toImage() != with_text
    tee_ui.edit(with_heading(tee(), "North", name="Return"))
    tee_ui.wait(lambda: "Return" in texts_of(tab.picture.figure))
