"""Turning tables into bytes, and saving them so that nothing is lost."""
