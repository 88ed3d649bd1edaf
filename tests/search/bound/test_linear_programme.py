from mineplanner.search.bound.linear_programme import LinearProgramme
from mineplanner.search.bound.step_limit import StepLimit


def test_a_solve_that_is_cut_short_still_gives_a_bound():
    def bound_after(steps):
        programme = LinearProgramme(unit=1.0)
        variables = programme.add_variables([1.0] * 10_000)
        programme.add_constraints([0.5] * 10_000, 1.0, (range(10_000), variables, 1.0))
        return programme.solve(StepLimit(steps))

    assert 0 < bound_after(1) < bound_after(2_000_000) < 5_000
