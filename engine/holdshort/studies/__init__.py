"""Questions that take several solves, or an edit and a solve."""
