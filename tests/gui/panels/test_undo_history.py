"""Whatever is edited, the project stays fit to save, and the history leads back and forth without a trace."""

import datetime as dt
from contextlib import suppress

from hypothesis import settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, initialize, invariant, rule, run_state_machine_as_test

from mineplanner.files.project_file import project_from_bytes, project_to_bytes
from mineplanner.gui.panels.properties import RECORDS, Entry, items_of, properties, with_entries
from mineplanner.gui.workspace import Workspace
from mineplanner.model import edits
from mineplanner.model.calendar import Calendar
from mineplanner.model.edits.times import with_calendar
from mineplanner.model.problems import InputError, Item
from tests.mines import random_project

PICKS = st.integers(0, 99)
KINDS = st.sampled_from(list(RECORDS))
POINTS = st.tuples(*[st.integers(-300, 300).map(float)] * 3)
TEXTS = st.sampled_from(
    ["", "0", "12,5", "-1", "yes", "2026-03-02", "H1", "H0; H2", "X0", "T0", "T0=2", "M0", "1 2 3", "3", "J0+2d"]
)
MOMENTS = st.sampled_from([0.0, 7.5, 40.0, dt.date(2026, 1, 10), dt.date(2026, 3, 2)])
CALENDARS = st.sampled_from([None, Calendar(dt.date(2026, 2, 2), ("mon", "sat")), Calendar(dt.date(2400, 1, 1))])


class Editing(RuleBasedStateMachine):
    @initialize(seed=PICKS)
    def open(self, seed):
        self.workspace = Workspace()
        self.document, self.history = self.workspace.document, self.workspace.document.undo_stack
        self.document.open(random_project(seed, most_headings=6, format_2=True))
        self.states = [project_to_bytes(self.workspace.project)]

    def pick(self, kind, number):
        if not (ids := list(items_of(self.workspace.project, kind))):
            raise InputError("there is none to pick")
        return ids[number % len(ids)]

    def edit(self, *changes):
        """All the changes are one gesture, and so one step at most."""
        before, gesture = self.history.index(), object()
        with suppress(InputError):
            for change in changes:
                self.document.edit("Edit", change(self.workspace.project), gesture)
        state = project_to_bytes(self.workspace.project)
        del self.states[self.history.count() + 1 :]
        if self.history.index() > before:
            self.states[before + 1 :] = [state]

    @rule(kind=KINDS, item=PICKS, prop=PICKS, text=TEXTS)
    def type_a_value(self, kind, item, prop, text):
        def change(project):
            name = self.pick(kind, item)
            shown = [each for each in properties(self.workspace, kind, ["level"]) if each.spec.kind != "spans"]
            chosen = shown[prop % len(shown)]
            return with_entries(project, kind, [Entry(name, chosen, chosen.notation.read(text))], whole_roadways=True)

        self.edit(change)

    @rule(kind=KINDS, item=PICKS, name=st.sampled_from(["A", "B", "H0", "é;1"]))
    def rename(self, kind, item, name):
        self.edit(lambda project: edits.rename(project, Item(kind, self.pick(kind, item)), name))

    @rule(kind=KINDS, item=PICKS)
    def delete(self, kind, item):
        self.edit(lambda project: edits.delete(project, [Item(kind, self.pick(kind, item))]))

    @rule(start=PICKS, point=POINTS)
    def draw(self, start, point):
        self.edit(
            lambda project: edits.add_crossing(project, point)[0],
            lambda project: edits.add_heading(project, self.pick("crossing", start), project.crossings[-1].id)[0],
        )

    @rule(item=PICKS, steps=st.lists(POINTS, min_size=1, max_size=3))
    def drag(self, item, steps):
        self.edit(*(lambda project, by=by: edits.move(project, [self.pick("crossing", item)], by) for by in steps))

    @rule(item=PICKS, point=POINTS)
    def split(self, item, point):
        self.edit(lambda project: edits.split_heading(project, self.pick("heading", item), 0, point)[0])

    @rule(item=PICKS, other=PICKS)
    def link(self, item, other):
        self.edit(lambda p: edits.toggle_predecessor(p, [self.pick("heading", item)], self.pick("heading", other)))

    @rule(item=PICKS)
    def add_machine(self, item):
        self.edit(lambda project: edits.add_machine(project, self.pick("machine type", item))[0])

    @rule(crossing=PICKS, item=PICKS)
    def add_job(self, crossing, item):
        self.edit(lambda p: edits.add_job(p, self.pick("crossing", crossing), (self.pick("heading", item),))[0])

    @rule(attribute=st.sampled_from([None, "level"]), item=PICKS)
    def limit(self, attribute, item):
        self.edit(
            lambda project: edits.limit_tonnes(project, "R0", 900.0, {self.pick("heading", item): 25.0}, 2.7),
            lambda project: edits.limit_faces(project, attribute, 2)[0],
        )

    @rule(item=PICKS, start=MOMENTS, until=MOMENTS | st.none())
    def change_capacity(self, item, start, until):
        self.edit(lambda project: edits.change_capacity(project, self.pick("resource", item), 1.0, start, until))

    @rule(item=PICKS, start=MOMENTS, until=MOMENTS)
    def add_downtime(self, item, start, until):
        def change(project):
            spans = edits.repeated_downtime(project, start, 2.0, 4, until)
            return edits.add_downtime(project, [self.pick("machine", item)], spans)

        self.edit(change)

    @rule(heading=PICKS, job=PICKS, by=POINTS)
    def copy_and_paste(self, heading, job, by):
        def change(project):
            items = [Item("heading", self.pick("heading", heading)), Item("job", self.pick("job", job))]
            return edits.paste(project, edits.copy_fragment(project, items), by)[0]

        self.edit(change)

    @rule(item=PICKS, other=PICKS)
    def merge(self, item, other):
        def change(project):
            gone, kept = self.pick("crossing", item), self.pick("crossing", other)
            return project if gone == kept else edits.merge_crossings(project, {gone: kept})

        self.edit(change)

    @rule(calendar=CALENDARS)
    def change_calendar(self, calendar):
        self.edit(lambda project: with_calendar(project, calendar))

    @rule(backwards=st.booleans())
    def step(self, backwards):
        (self.history.undo if backwards else self.history.redo)()

    @invariant()
    def is_as_recorded_and_opens_again(self):
        content = project_to_bytes(self.workspace.project)
        assert content == self.states[self.history.index()]
        assert project_from_bytes(content, "") == self.workspace.project

    def teardown(self):
        if hasattr(self, "history"):
            while self.history.canUndo():
                self.history.undo()
            assert (project_to_bytes(self.workspace.project), self.history.isClean()) == (self.states[0], True)
            while self.history.canRedo():
                self.history.redo()
            assert project_to_bytes(self.workspace.project) == self.states[-1]


def test_undo_leads_to_the_identical_start_and_redo_to_the_identical_end():
    run_state_machine_as_test(Editing, settings=settings(max_examples=30, stateful_step_count=30))
