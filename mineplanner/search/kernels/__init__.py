"""The compiled heart of the search. Items are row numbers here, and nothing is allocated."""
