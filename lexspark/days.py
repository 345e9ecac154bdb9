"""Arithmetic on calendar days."""

import datetime

DAY = datetime.timedelta(days=1)


def days_before(day: datetime.date, days: int) -> datetime.date:
    """No earlier than the first day that Python has."""
    return datetime.date.fromordinal(max(day.toordinal() - days, 1))


def day_number(day: datetime.date) -> int:
    """Days since 1970, as Arrow counts them."""
    return (day - datetime.date(1970, 1, 1)).days
