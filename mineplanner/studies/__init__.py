"""Questions asked of a plan: replanning from progress, fleet comparison and risk."""
