"""Plans, their check and their statistics."""
