from mineplanner.model.problems import Item, Problem, grouped


def test_many_of_a_kind_are_one_line_and_a_few_stay_as_they_are():
    early = [Problem(f"'due' is 2020-01-0{day}", Item("heading", f"H{day}"), "warning") for day in range(1, 5)]
    others = [Problem("has no heading", Item("crossing", name), "warning") for name in "ABC"] + [Problem("no fleet")]
    first, *rest = grouped([early[0], *others, *early[1:]])
    assert str(first) == "heading 'H1': 'due' is 2020-01-01 (and 3 more like it: 'H2', 'H3', 'H4')"
    assert rest == others
