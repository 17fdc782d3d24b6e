"""Where moving fronts lie, and which links and airports they touch."""
