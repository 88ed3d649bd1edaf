from mineplanner.bundled import docs_path
from mineplanner.gui.settings import read_setting
from mineplanner.gui.widgets.standard_dialogs import ask_open_file


def test_the_last_folder_is_remembered_unless_it_is_the_manuals(dialogs, tmp_path):
    for path in (tmp_path / "mine.dxf", docs_path() / "tutorial.dxf"):
        dialogs.files.append(path)
        assert ask_open_file(None, "Open", "") == path
        assert read_setting("folder", "") == str(tmp_path)
