"""The sizes of the test cases in Guastalla (1997), Table 1.2."""

from dataclasses import dataclass

from holdshort.errors import InputError

MOST_LEGS = 11


@dataclass(frozen=True)
class Shape:
    """The size of a made-up ground-holding day.

    Parameters
    ----------
    airports, flights
        How many it has.
    connections
        How many flights are followed by another leg of the same aircraft.
    itineraries
        How many aircraft fly one leg, two legs, and so on. Any others share the remaining flights.
    slack
        The least and the most slack of a connection, in periods.
    """

    airports: int
    flights: int
    connections: int
    itineraries: tuple[int, ...]
    slack: tuple[int, int] = (1, 3)

    def legs(self) -> list[int]:
        """Each aircraft's number of flights."""
        listed = [legs for legs, count in enumerate(self.itineraries, 1) for _ in range(count)]
        aircraft, left = self.flights - self.connections - len(listed), self.flights - sum(listed)
        if not (len(self.itineraries) + 1) * aircraft <= left <= MOST_LEGS * aircraft:
            raise InputError(
                f"{self.flights} flights with {self.connections} connections do not fit these itineraries: "
                f"they leave {left} flights for {aircraft} longer ones, of at most {MOST_LEGS} legs."
            )
        return listed + [(left + number) // aircraft for number in range(aircraft)]


SHAPES = {
    "V1": Shape(2, 1000, 200, (600, 200, 0, 0, 0), slack=(1, 1)),
    "V2": Shape(2, 1000, 400, (200, 400, 0, 0, 0), slack=(1, 1)),
    "V3": Shape(2, 1000, 600, (100, 0, 300, 0, 0), slack=(1, 1)),
    "V4": Shape(2, 1000, 800, (0, 0, 0, 0, 200), slack=(1, 1)),
    "V5": Shape(4, 2000, 400, (1200, 400, 0, 0, 0), slack=(1, 1)),
    "V6": Shape(4, 2000, 800, (500, 600, 100, 0, 0), slack=(1, 1)),
    "V7": Shape(4, 2000, 1200, (200, 300, 100, 100, 100), slack=(1, 1)),
    "BGN1": Shape(2, 1004, 496, (50, 431, 24, 1, 0)),
    "BGN2": Shape(3, 1172, 767, (77, 119, 114, 30, 29)),
    "BGN3": Shape(3, 1181, 773, (77, 124, 100, 47, 27)),
    "BGN4": Shape(2, 1342, 935, (67, 71, 130, 49, 40)),
    "BGN5": Shape(9, 1403, 729, (70, 525, 52, 18, 3)),
    "BGN6": Shape(9, 1419, 733, (76, 514, 73, 20, 2)),
    "BGN7": Shape(3, 1593, 1043, (120, 139, 148, 62, 36)),
    "BGN8": Shape(5, 1760, 1370, (23, 67, 65, 56, 57)),
    "BGN9": Shape(4, 1854, 1339, (86, 89, 129, 66, 46)),
    "BGN10": Shape(2, 1909, 956, (90, 784, 73, 4, 0)),
    "BGN11": Shape(4, 1940, 1229, (93, 291, 184, 71, 32)),
    "BGN12": Shape(3, 1945, 1134, (66, 470, 199, 49, 20)),
    "BGN13": Shape(3, 1989, 1316, (124, 192, 179, 69, 42)),
    "BGN14": Shape(4, 2366, 1507, (98, 360, 217, 88, 57)),
    "BGN15": Shape(9, 2396, 1313, (130, 735, 128, 52, 28)),
    "BGN16": Shape(3, 2526, 1272, (127, 1023, 81, 15, 2)),
    "BGN17": Shape(3, 2527, 1273, (134, 1006, 94, 11, 3)),
    "BGN18": Shape(3, 2530, 1276, (132, 1010, 90, 12, 4)),
    "BGN19": Shape(3, 2532, 1278, (126, 1020, 86, 12, 4)),
    "BGN20": Shape(3, 2534, 1280, (128, 989, 120, 17, 0)),
    "BGN21": Shape(6, 2546, 1539, (147, 464, 243, 83, 31)),
    "BGN22": Shape(4, 2672, 1418, (107, 915, 199, 29, 3)),
    "BGN23": Shape(4, 2806, 1689, (95, 612, 260, 90, 36)),
    "BGN24": Shape(5, 2882, 2196, (44, 148, 132, 114, 60)),
    "BGN25": Shape(6, 3034, 2277, (109, 93, 184, 95, 65)),
    "BGN26": Shape(10, 3142, 1722, (197, 902, 201, 70, 42)),
    "BGN27": Shape(5, 3192, 2443, (63, 99, 183, 122, 75)),
    "BGN28": Shape(5, 3805, 2319, (185, 700, 366, 134, 55)),
    "BGN29": Shape(5, 3823, 2794, (149, 144, 276, 148, 118)),
    "BGN30": Shape(6, 4523, 2953, (227, 549, 393, 173, 118)),
    "BGN31": Shape(5, 4773, 2888, (240, 921, 433, 153, 79)),
    "BGN32": Shape(10, 5005, 2935, (11, 1481, 366, 142, 56)),
    # Section 4.3's first day. The thesis gives only its airports, flights and share of connections.
    "OAG": Shape(23, 22522, 15540, (1000, 1900, 1500, 1200, 600)),
}
