"""The table of headings, jobs or resources."""
