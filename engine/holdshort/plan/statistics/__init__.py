"""A plan's demand, causes and lists, as users read them."""
