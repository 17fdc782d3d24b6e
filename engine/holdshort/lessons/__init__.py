"""What the Classroom's lessons compute. Each module has a small `Case`, and `work` to solve it.

Every case is an ordinary scenario, made up for teaching and solved by the ordinary methods.
"""
