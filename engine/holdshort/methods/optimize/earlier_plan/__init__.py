"""Keeping to an earlier plan: among the plans within the gap, one that changes few of its flights."""
