"""Where transported machines start."""

from msgspec.structs import replace

from mineplanner.model.project import Project


def usual_start(project: Project) -> str | None:
    """Return the first access, or else the first crossing that is open from the start."""
    opened = [crossing for crossing in project.crossings if crossing.id in project.open_at_start]
    return next((crossing.id for crossing in sorted(opened, key=lambda crossing: not crossing.access)), None)


def with_starts(project: Project) -> Project:
    """Return the project with the usual start for each transported machine that has none."""
    homeless = {each.id for each in project.machines if each.start is None and project.type_of(each.id).transport}
    if not homeless or (start := usual_start(project)) is None:
        return project
    machines = tuple(replace(each, start=start) if each.id in homeless else each for each in project.machines)
    return replace(project, machines=machines)
