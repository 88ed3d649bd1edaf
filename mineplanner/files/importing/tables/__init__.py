"""Tables: their cells are read, their columns recognised, and their rows become items."""
