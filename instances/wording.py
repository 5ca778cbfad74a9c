"""Numbers and counts as messages and tables write them."""


def number(value: float | None) -> str:
    """A whole number in full, any other to ten digits, which is finer than any tolerance."""
    if value is None:
        return ""
    value = float(value)
    return str(int(value)) if value.is_integer() and abs(value) < 1e18 else f"{value:.10g}"


def counted(count: int, singular: str, plural: str | None = None) -> str:
    return f"{count:,} {singular if count == 1 else plural or singular + 's'}"
