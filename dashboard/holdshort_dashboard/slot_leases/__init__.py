"""The parts of the Slot leases page."""
