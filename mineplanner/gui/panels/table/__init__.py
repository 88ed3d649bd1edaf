"""The table of headings."""
