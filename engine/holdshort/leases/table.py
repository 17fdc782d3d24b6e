"""The methods' names. Light to import, for the command's help."""

DEFAULT = "whole"
TIME_LIMIT = 9.0
METHODS = {
    "whole": "The whole integer program, started from the best heuristic",
    "exchange": "Simulated annealing over exchanges of leases",
    "sequential-1": "Zhong's algorithm 1: hour by hour, with targets that make up for other hours",
    "sequential-2": "Zhong's algorithm 2: each hour for itself, then mended for the carriers furthest off",
    "round-robin-1": "Zhong's paired round-robin, with targets by value, reset each hour",
    "round-robin-2": "Zhong's paired round-robin, with targets by value, reset after each bundle",
    "round-robin-3": "Zhong's paired round-robin, with targets by years, reset each hour",
    "round-robin-4": "Zhong's paired round-robin, with targets by years, reset after each bundle",
}
