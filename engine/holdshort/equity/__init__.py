"""Fairness between carriers: what can be asked for, and how it is measured."""

from holdshort.equity.settings import Equity

__all__ = ["Equity"]
