from mineplanner.model.project import Project


def test_the_menu_says_what_a_study_needs(ui):
    assert not any(action.isEnabled() for action in ui.studies.actions.values())
    assert "Draw or import" in ui.studies.actions["risk"].toolTip()
    dialog = ui.open("risk")
    assert all(action.isEnabled() for action in ui.studies.actions.values())
    ui.workspace.document.open(Project())
    assert (dialog.isVisible(), ui.studies.dialogs) == (False, {})
