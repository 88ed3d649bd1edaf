from msgspec.structs import replace

from mineplanner.model.backdrop import Backdrop
from tests.mines import tee


def test_a_moved_scan_is_found_beside_the_project_or_reported(user, scan):
    project = replace(tee(), backdrop=Backdrop("C:\\Surveys\\scan.png"))
    user.workspace.document.open(project, scan.parent / "elsewhere" / "mine.mineplan")
    assert "scan.png" in user.view.backdrop.problem
    user.workspace.document.open(project, scan.parent / "mine.mineplan")
    assert (user.view.backdrop.size, user.view.backdrop.problem) == ((400, 200), "")
