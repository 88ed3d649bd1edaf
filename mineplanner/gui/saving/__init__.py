"""Opening and saving, and all else that keeps work from being lost."""
