"""What the text of a bulletin says, in US and in ICAO wording."""

import re
from dataclasses import dataclass
from typing import NamedTuple, Self

from holdshort.files.reading.geojson import Feature

RAW_TEXTS = ("rawairsigmet", "rawsigmet", "cwatext", "rawcwa", "rawairmet", "rawtext", "raw")
_OTHER_TEXTS = ("text", "bulletin", "message", "report", "producttext", "body", "description", "remarks")
_LONGEST = 20_000

COMPASS = "N NNE NE ENE E ESE SE SSE S SSW SW WSW W WNW NW NNW".split()  # noqa: SIM905
KNOTS_IN = {"KT": 1.0, "KN": 1.0, "KMH": 1 / 1.852, "KM/H": 1 / 1.852, "KPH": 1 / 1.852}
KNOTS_IN |= {"MPS": 3.6 / 1.852, "M/S": 3.6 / 1.852, "MPH": 1.609344 / 1.852}
UNIT = "|".join(KNOTS_IN)
FEET_IN_METRE = 1 / 0.3048

PRODUCT = r"\b(?:SIGMET|AIRMET|U?CWA)\b"
SERIES = r"((?!VALID|UNTIL|NONE|NIL)[A-Z]{3,8} \d\d?|[A-Z] \d\d?|[A-Z]{0,2}\d{1,3}[A-Z]?)\b"
_NO_OFFICE = r"(?:CNL|CNCL|CANX|SEE|REF|THE|THIS|AND|FOR|INTL|NEW|COR|AMD|ALL|PREV|LAST)"
_PHENOMENON = (
    r"\b(?:TS|TSGR|TSRA|TSTMS?|THUNDERSTORMS?|CB|TURB|ICE|ICG|ICING|MTW|VA|ASH|TC|DS|SS|RDOACT|L?IFR|LLWS)\b"
)
_MOTION = re.compile(
    r"\bMOV(?:G|ING|EMENT)?:? ?(?P<source>(?:FROM|FM) )?(?:TO(?:WARDS?)? )?(?:THE )?"
    r"(?:(?P<degrees>\d{3})(?: ?DEG)?/?|(?P<point>(?:NORTH|SOUTH|EAST|WEST|[NESW]|-){1,4}?)(?:WD|WARD)?)"
    rf" ?(?:AT )?(?P<speed>\d{{1,3}})(?:[-/](?P<fastest>\d{{1,3}}))? ?(?P<unit>{UNIT})"
)
# N3500 W07000, or 3500N07000W. Canada adds a distance from an airport: /N4929 W09449/25 SW CYQK
_SIDE_FIRST = r"([NS]) ?(\d\d)(\d\d)? ?([EW]) ?(\d{3})(\d\d)?"
_SIDE_LAST = r"(\d\d)(\d\d)?([NS]) ?(\d{3})(\d\d)?([EW])"
POSITION = rf"\b(?:{_SIDE_FIRST}|{_SIDE_LAST})\b(?:/(?:\d+ [NSEW]{{1,3}} )?[A-Z0-9]{{4}}\b)?(?:[ /,-]|TO\b)*"
_OUTLINE = rf"(?P<line>\b(?:LINE|BTN) (?:FROM )?/?)?(?P<positions>(?:{POSITION}){{3,}})"
# What marks a text as a bulletin's. The more of them it has, the likelier it is the bulletin itself.
_CODED = (
    rf"{PRODUCT} {SERIES} VALID|SIGMET[ .]+(?:NONE|NIL)\b",
    r"\bVALID (?:UNTIL )?\d{4}",
    rf"\bMOV |{_MOTION.pattern}",
    r"\bTOPS? .{0,6}FL",
)

Points = list[tuple[float, float]]


class Motion(NamedTuple):
    """The heading is where it goes."""

    heading_deg: float
    speed_kt: float


def bearing_of(point: str) -> float | None:
    """Of a compass point, abbreviated or not."""
    short = re.sub(r"ORTH|OUTH|AST|EST|[- ]", "", point.upper())
    return COMPASS.index(short) * 22.5 if short in COMPASS else None


def texts_of(feature: Feature) -> dict[str, str]:
    """Each property that is text or a list of lines, on one line and in capitals."""
    texts = {}
    for key, value in feature.properties.items():
        lines = value if isinstance(value, list) else [value]
        if all(isinstance(line, str) for line in lines):
            texts[key] = " ".join(" ".join(lines)[:_LONGEST].replace("\\n", " ").upper().split())
    return texts


def _bulletin_among(texts: dict[str, str]) -> str:
    """The text under a key for raw bulletins, or else the one that is most like a bulletin."""
    if raw := next((texts[key] for key in RAW_TEXTS if key in texts), None):
        return raw

    def likeness(key: str) -> tuple[float, int]:
        marks = sum(re.search(pattern, texts[key]) is not None for pattern in _CODED)
        names_product = key in _OTHER_TEXTS and re.search(PRODUCT, texts[key]) is not None
        return marks + names_product / 2, len(texts[key])

    best = max((key for key in texts if "outlook" not in key), key=likeness, default=None)
    return texts[best] if best is not None and likeness(best)[0] else ""


@dataclass(frozen=True)
class Wording:
    """`text` is on one line, in capitals, and stops before any outlook for other areas.

    `whole` goes on through the outlook. `source` is the property that they are from, which may hold other
    bulletins too, and `asides` are the record's other texts, such as its title and its remarks.
    """

    text: str
    has_outlook: bool = False
    whole: str = ""
    source: str = ""
    asides: str = ""

    @classmethod
    def of(cls, feature: Feature, series: str = "") -> Self:
        texts = texts_of(feature)
        text = source = _bulletin_among(texts)
        heading, *sections = re.split(r"(?=CONVECTIVE SIGMET \d+[ECW] VALID)", text)
        if own := [section for section in sections if section.startswith(f"CONVECTIVE SIGMET {series} ")]:
            text = heading + own[0]
        body, *outlook = re.split(r"\b(?:OUTLOOK|OTLK)\b", text, maxsplit=1)
        asides = ". ".join(other for key, other in texts.items() if other != source and "outlook" not in key)
        return cls(body, bool(outlook), text, source, asides)

    def says(self, pattern: str) -> bool:
        return re.search(pattern, self.text) is not None

    def found(self, pattern: str) -> str:
        """The pattern's first group, or nothing."""
        match = re.search(pattern, self.text)
        return match[1] if match else ""

    @property
    def is_official(self) -> bool:
        return self.says(PRODUCT)

    @property
    def series(self) -> str:
        return self.found(rf"{PRODUCT} (?:COR )?{SERIES}")

    @property
    def office(self) -> str:
        return self.found(rf"\b(?!{_NO_OFFICE} )([A-Z]{{3,4}}) {PRODUCT}") or self.found(
            r"\b[A-Z]{4}\d\d ([A-Z]{4}) \d{6}"
        )

    @property
    def region(self) -> str:
        """E, C or W, for a US convective SIGMET."""
        heading = {"1": "E", "2": "C", "3": "W"}.get(self.found(r"\bWSUS3([123])\b"), "")
        return self.found(r"\b(?:SIG|MKC)([ECW])\b") or heading

    @property
    def reports_nothing(self) -> bool:
        nothing = rf"{PRODUCT}[ .:-]*(?:\w{{1,3}} )?(?:NONE|NIL)\b|\bNIL\b|^NONE\b|\bNO (\w+ ){{0,2}}SIGMET"
        return self.says(nothing) and not self.describes_weather

    @property
    def is_only_outlook(self) -> bool:
        return self.has_outlook and not self.series and not self.describes_weather

    @property
    def is_test(self) -> bool:
        return self.is_official and self.says(r"\b(?:TEST|EXER|EXERCISE)\b(?! RANGE| SITE)")

    @property
    def is_correction(self) -> bool:
        return self.says(r"\b(?:COR|CC[A-C]|AA[A-C]|AMD|CORRECTED|CORRECTION)\b")

    @property
    def describes_weather(self) -> bool:
        return self.says(_PHENOMENON) or bool(self.motions)

    @property
    def motions(self) -> list[Motion]:
        """Each different one, in order."""
        motions = []
        for said in _MOTION.finditer(self.text):
            bearing = float(said["degrees"]) if said["degrees"] else bearing_of(said["point"])
            if bearing is not None and bearing <= 360:
                speed = (int(said["speed"]) + int(said["fastest"] or said["speed"])) / 2
                is_wind_group = said.end("degrees") == said.start("speed")  # 27025KT is always "from"
                heading = (bearing + (180 if said["source"] or is_wind_group else 0)) % 360
                motions.append(Motion(heading, round(speed * KNOTS_IN[said["unit"]], 2)))
        return list(dict.fromkeys(motions))

    @property
    def stands_still(self) -> bool:
        return self.says(r"\b(?:STNRY?|STATIONARY|MOVG? (?:LTL|LITTLE)|LTL MOV)")

    @property
    def tops(self) -> tuple[float, bool] | None:
        """The highest level in feet, and whether the weather reaches above it."""
        tops = r"\bTOPS? (?:TO |BLW |EST )?(?P<above>ABV |ABOVE )?"
        layer = r"(?:\b(?:SFC|FL\d{3}|\d{3,5}(?:FT|M)?)[/-]|\bBTN \w+ AND |\bBLW )"
        for before in (tops, layer):
            levels = [
                (int(said["level"]) * 100.0, bool(said.groupdict().get("above")))
                for said in re.finditer(rf"{before}FL ?(?:\d{{3}}[/-])?(?P<level>\d{{2,3}})\b", self.text)
            ] + [
                (
                    float(round(int(said["height"]) * (FEET_IN_METRE if said["unit"] == "M" else 1))),
                    bool(said.groupdict().get("above")),
                )
                for said in re.finditer(rf"{before}(?P<height>\d{{3,5}}) ?(?P<unit>FT|M)\b", self.text)
            ]
            if levels:
                return max(levels)
        level = self.found(r"\bFL\d{3}[/-](\d{3})\b") or self.found(r"\bTOPS? (?:TO )?(\d{3})\b")
        return (int(level) * 100.0, False) if level else None

    @property
    def width_nm(self) -> float | None:
        said = re.search(r"\b(\d{1,3}) ?(NM|KM) (WID|(?:EITHER|EACH) SIDE|OF (?:A )?LINE)", self.text)
        if said is None:
            return None
        return int(said[1]) * (1 if said[3] == "WID" else 2) / (1 if said[2] == "NM" else 1.852)

    @property
    def radius_nm(self) -> float | None:
        if diameter := self.found(r"\b(?:D|DIAM )(\d{1,3}) ?(?:NM)?\b(?! VALID)(?=\.| MOV| TOP| STNR)"):
            return int(diameter) / 2
        said = re.search(r"\b(?:WI|WTN) (\d{1,3}) ?(NM|KM) (?:RADIUS )?OF(?! (?:A )?LINE)", self.text)
        return int(said[1]) / (1 if said[2] == "NM" else 1.852) if said else None

    def outlines(self, *, forecast: bool) -> list[Points]:
        """The areas given by their corners: as they are at first, or as they are forecast to end."""
        outlines = []
        for part in re.split(r"\bAND (?=OBS|FCST)", self.text):
            first = re.search(_OUTLINE, part)
            cut = part.find("FCST", first.end()) if first else -1
            present, future = (part, "") if cut < 0 else (part[:cut], part[cut:])
            outlines += [
                positions_in(run["positions"])
                for run in re.finditer(_OUTLINE, future if forecast else present)
                if not run["line"]
            ]
        return outlines


def positions_in(text: str) -> Points:
    """Each latitude and longitude, as (lon, lat)."""
    points = []
    for match in re.finditer(POSITION, text):
        if match[1]:
            north, lat, lat_minutes, east, lon, lon_minutes = match.groups()[:6]
        else:
            lat, lat_minutes, north, lon, lon_minutes, east = match.groups()[6:]
        points.append((_degrees(east, lon, lon_minutes), _degrees(north, lat, lat_minutes)))
    return points


def _degrees(side: str, degrees: str, minutes: str) -> float:
    return round((int(degrees) + int(minutes or 0) / 60) * (-1 if side in "SW" else 1), 4)
