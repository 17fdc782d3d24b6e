"""The Holdshort dashboard: pages that lay out widgets and call the engine."""
