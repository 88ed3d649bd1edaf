"""Which mix of machines is the cheapest that is on time."""
