"""Adding, listing and editing the limits that set a scenario's capacity."""
