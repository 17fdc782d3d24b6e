"""The check of a plan, which states every rule of the model a second time."""
