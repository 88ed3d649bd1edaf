"""Opening and saving projects, autosave and recovery."""
