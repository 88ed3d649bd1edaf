"""The controls for planning: the Plan menu, the summary and diagnosis bars, and the Plans and Weights panels."""
