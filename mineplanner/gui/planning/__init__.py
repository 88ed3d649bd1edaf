"""Making plans and steering them: previews, the search, and the views that explain and compare."""
