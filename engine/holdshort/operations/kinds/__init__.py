"""What each kind of initiative does: a file for each, and `table.py`, which lists them."""
