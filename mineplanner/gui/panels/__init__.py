"""The panels that show and edit the project's data."""
