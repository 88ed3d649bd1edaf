"""The Studies menu and its three dialogs."""
