"""One flight at a time: the capacity that is left, the search through it, and slots."""
