"""Bulletins and advisories give a day of the month and a time. A nearby date supplies the month and year."""

from datetime import datetime, timedelta


def nearest_time(day: int | None, clock: timedelta, near: datetime, *, within_days: int) -> datetime | None:
    """The time nearest to `near` that is `clock` after midnight on that day of a month, or on any day.

    Of two that are as near, the earlier. None if no day so numbered lies `within_days` of `near`.
    """
    midnight = near.replace(hour=0, minute=0, second=0, microsecond=0)
    dates = (midnight + timedelta(days=away) for away in range(-within_days, within_days + 1))
    times = (date + clock for date in dates if day in (None, date.day))
    return min(times, key=lambda time: abs(time - near), default=None)
