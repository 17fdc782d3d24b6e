"""One module a page. See docs/developing-the-dashboard.md."""
