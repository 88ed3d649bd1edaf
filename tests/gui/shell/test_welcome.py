from mineplanner.bundled import examples
from mineplanner.files.project_file import load_project
from tests.gui.events import click_button, press, settle


def test_the_welcome_opens_an_example_and_gives_way_to_drawing(window):
    window.show_welcome()
    settle(window)
    press("H")
    assert not window.welcome.isVisible()
    window.show_welcome()
    click_button(window.welcome, examples()[0].name)
    assert (window.workspace.project, window.welcome.isVisible()) == (load_project(examples()[0].path), False)
