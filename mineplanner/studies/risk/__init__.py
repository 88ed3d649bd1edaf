"""How sure the dates are when rates vary, and what it costs to make them surer."""
