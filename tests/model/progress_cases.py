"""The tee with progress, and plans that go on from there."""

from msgspec.structs import replace

from mineplanner.model.continuation import Continuation
from mineplanner.model.progress import Progress
from mineplanner.search.retiming import retime
from tests.mines import tee, tee_schedule


def tee_from(at, headings=None, machines=None, project=None):
    progress = Progress(at, headings or {}, machines or {})
    return Continuation(replace(project or tee(), progress=progress), tee_schedule())


def retimed(rest):
    return retime(rest.remainder, rest.plan)


def carried_on(project, plan):
    rest = Continuation(project, plan)
    return rest.joined(retimed(rest))
