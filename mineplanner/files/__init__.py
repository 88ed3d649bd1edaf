"""Reading and writing: the project file, the schedule file, importers and exporters."""
