"""Many bulletins as one history, in which no storm stands twice at one time."""

import re
from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable
from dataclasses import replace
from datetime import datetime, timedelta

import shapely

from holdshort.airspace.weather.fronts import front_vertices
from holdshort.importers.weather.motion import motion_between
from holdshort.importers.weather.records import Record
from holdshort.importers.weather.shapes import ground_under, shape_of
from holdshort.importers.weather.wording import PRODUCT, Wording

ROUTINE_MINUTE = 55  # when each hour's convective SIGMETs are issued; any other is a special
_HOUR = timedelta(hours=1)


def without_repeats(records: list[Record]) -> tuple[list[Record], int]:
    """Each once, however many files list it, and the number of repeats."""
    firsts: dict[Hashable, Record] = {}
    for record in records:
        said = (record.product, record.office, record.series, record.region, record.hazard, record.title)
        drawn = tuple(front.replace(name="") for front in record.fronts)
        issued = record.issued if record.is_snapshot else None
        key = (said, record.times, issued, drawn, record.tops_ft, record.passed_over, record.cancels)
        is_told_apart = record.fronts or record.times
        firsts.setdefault(key if is_told_apart else id(record), record).documents |= record.documents
    return list(firsts.values()), len(records) - len(firsts)


def reconcile(records: list[Record]) -> None:
    """Pass over the records that others replace, and end each where a later one takes over."""
    dated = [record for record in records if record.times]
    _join_forecast_positions(dated)
    for group in _grouped((r for r in dated if r.fronts), lambda r: (_stream(r), r.series, _start(r))):
        if group[0].is_snapshot and group[0].product:
            _keep_latest_forecast(group)
        elif group[0].series:
            _keep_latest_version(group)
    _apply_cancellations(dated)
    issuances = (
        r for r in dated if (r.fronts or r.is_all_clear) and not r.is_snapshot and (r.product or r.hazard)
    )
    for group in _grouped(issuances, _stream):
        _supersede(sorted(group, key=_start))


def _grouped(records: Iterable[Record], key: Callable[[Record], Hashable]) -> list[list[Record]]:
    groups = defaultdict(list)
    for record in records:
        groups[key(record)].append(record)
    return list(groups.values())


def _stream(record: Record) -> Hashable:
    return record.product, record.office, record.region, record.hazard


def _start(record: Record) -> datetime:
    assert record.times
    return record.times[0]


def _pass_over(record: Record, why: str) -> None:
    record.fronts, record.passed_over = [], why


def _end(record: Record, time: datetime, why: str) -> None:
    if record.fronts and time < record.fronts[0].until:
        if time <= _start(record):
            _pass_over(record, f"{why} before it began, so passed over.")
        else:
            record.fronts = [front.replace(until=time) for front in record.fronts]
            record.remarks.assumed.append(f"{why}, so ending then.")


def _join_forecast_positions(records: list[Record]) -> None:
    """The Aviation Weather Center lists where SIGMET 3 is forecast to end as a SIGMET 3F."""
    observed = defaultdict(list)
    for record in records:
        observed[_stream(record), record.series].append(record)
    for twin in records:
        if not twin.fronts or not (series := re.fullmatch(r"(.*\d)[ -]?F", twin.series)):
            continue
        namesakes = (r for r in observed[_stream(twin), series[1]] if r.fronts)
        first = next((r for r in namesakes if _start(r) <= _start(twin) <= r.fronts[0].until), None)
        if first is None:
            twin.remarks.doubts.append(
                "an F series is usually where the weather is forecast to end. Check the front's place."
            )
            continue
        if len(first.fronts) == len(twin.fronts) and not any(front.speed_kt for front in first.fronts):
            hours = (first.fronts[0].until - _start(first)) / _HOUR
            first.fronts = [
                front.replace(**motion_between(shape_of(front), shape_of(last), hours)._asdict())
                for front, last in zip(first.fronts, twin.fronts, strict=True)
            ]
            first.remarks.assumed = [said for said in first.remarks.assumed if "standing still" not in said]
            first.remarks.assumed.append("no motion given, so moving to its forecast position.")
        _pass_over(twin, "the forecast position of another record's weather, so no front of its own.")


def _keep_latest_forecast(group: list[Record]) -> None:
    """Of the forecasts for one moment. A G-AIRMET may be amended in part, and the rest still listed."""
    latest = max((record.issued for record in group if record.issued), default=None)
    current = {document for record in group if record.issued == latest for document in record.documents}
    for record in group:
        is_listed = record.product != "TCF" and record.documents & current
        if latest and record.issued and record.issued < latest and not is_listed:
            _pass_over(record, "a later forecast is for the same time, so passed over.")


def _keep_latest_version(group: list[Record]) -> None:
    """Of one bulletin. Records that one file lists side by side are its parts, unless one corrects them.

    A feed cuts a bulletin's end short once it is replaced, so the earlier end is the later word.
    """
    last = max(group, key=lambda r: (r.is_correction, _start(r) - r.fronts[0].until, max(r.documents)))
    for record in group:
        is_older = last.is_correction > record.is_correction or record.documents.isdisjoint(last.documents)
        if is_older and (record.office or _overlap(record, last)):
            _pass_over(record, "another version of the same bulletin was taken, so passed over.")


def _apply_cancellations(records: list[Record]) -> None:
    by_sequence = defaultdict(list)
    for record in records:
        by_sequence[_sequence(*_name(record))].append(record)
    for notice in records:
        why = "cancelled by a later bulletin" if notice.passed_over else "ended by its own or a later text"
        for office, product, series, time in notice.cancels:
            wanted = series or notice.series
            sequence = by_sequence[_sequence(product, wanted)] if wanted else []
            others = [record for record in sequence if _may_end(notice, record, office, product)]
            ended = [record for record in others if _plain(_name(record)[1]) == _plain(wanted)]
            if not series and not notice.passed_over:
                ended.append(notice)
            elif not series and not ended:  # CWA 102 says only CANCELLED, and so means CWA 101
                ended = [record for record in others if _start(record) <= _start(notice)]
            for record in ended:
                _end(record, time, why)
            if not ended:
                notice.unmatched.append(f"{product} {series}".strip() if series else "")


def _name(record: Record) -> tuple[str, str]:
    """Its product and series. A drawn shape may have them in its title."""
    if record.series:
        return record.product, record.series
    title = Wording(record.title.upper())
    return title.found(f"({PRODUCT})"), title.series


def _may_end(notice: Record, record: Record, office: str, product: str) -> bool:
    assert notice.times
    offices = {name[-3:] for name in (record.office, office) if name}  # ZKC is also KZKC
    is_other_kind = product and record.product and product != record.product
    return (
        record is not notice and len(offices) < 2 and not is_other_kind and _start(record) < notice.times[1]
    )


def _sequence(product: str, series: str) -> str:
    """What all issuances for one storm share: the NOVEMBER of NOVEMBER 3, and the 1 of CWA 102."""
    if re.match("[A-Z]{3}", series):
        return series.rstrip("0123456789 ")
    return series[0] if product == "CWA" and re.fullmatch(r"[1-9]\d\d", series) else _plain(series)


def _plain(series: str) -> str:
    """A01 and A 1 are one series."""
    return re.sub(r"(?<!\d)0+| ", "", series)


def _supersede(stream: list[Record]) -> None:
    for at, record in enumerate(stream):
        for later in stream[at + 1 :]:
            if not record.fronts or _start(later) >= record.fronts[0].until:
                break
            if _start(later) > _start(record) and _replaces(later, record):
                _end(record, _start(later), "superseded by a later issuance")


def _replaces(later: Record, record: Record) -> bool:
    apart = record.documents.isdisjoint(later.documents)
    if record.region:
        is_next_hour = apart and _start(later) - _start(record) >= _HOUR
        if later.is_all_clear or is_next_hour or _start(later).minute == ROUTINE_MINUTE:
            return True
    sequence = _sequence(record.product, record.series)
    if sequence and record.office and sequence == _sequence(later.product, later.series):
        is_next_cwa = record.product == "CWA" and record.series != later.series
        # A reissue, NOVEMBER 4 after NOVEMBER 3, or CWA 102 where CWA 101 was.
        return not is_next_cwa or _overlap(record, later, share=0)
    return (apart or bool(record.region)) and _overlap(record, later)


def _overlap(record: Record, later: Record, share: float = 0.5) -> bool:
    """Whether over `share` of the smaller lies in the other, where they are as the later begins."""
    moved = [
        ground_under(front, replace(shape_of(front), points=tuple(front_vertices(front, _start(later)))))
        for front in record.fronts
    ]
    one, other = shapely.union_all(moved), shapely.union_all([ground_under(front) for front in later.fronts])
    return bool(one.intersection(other).area > min(one.area, other.area) * share)
