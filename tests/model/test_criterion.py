from mineplanner.model.criterion import Criterion


def test_a_weight_is_locked_without_a_price_and_a_preference_with_one():
    priced = Criterion().with_preference("keep_busy", 5)
    criterion = priced.with_settings({"keep_busy": 2}, {"open_faces": 9})
    assert criterion.weights == {"keep_busy": 2, "open_faces": 9}
    assert (criterion.locked, criterion.preferred) == (("keep_busy", "open_faces"), ("open_faces",))


def test_a_preset_replaces_what_the_user_set_and_keeps_what_was_learned():
    criterion = Criterion({"open_faces": 3.0}).with_preference("keep_busy", 5).with_preset("Fewest moves")
    assert (criterion.weights, criterion.preferred) == ({"open_faces": 3, "avoid_transport": 10}, ("avoid_transport",))
