"""Naming and counting things in messages."""


def listed(names: list[str], most: int = 12, last: str = "or") -> str:
    if len(names) > most:
        return f"{', '.join(names[:most])} {last} {len(names) - most:,} others"
    return f" {last} ".join(filter(None, [", ".join(names[:-1]), *names[-1:]]))


def counted(count: int, thing: str) -> str:
    """ "1 block" or "1,200 blocks"."""
    return f"{count:,} {thing}{'' if count == 1 else 's'}"


def people(count: float) -> str:
    return "1 person" if count == 1 else f"{number(count)} people"


def number(count: float) -> str:
    """1,200 or 1,200.25."""
    return f"{count:,.2f}".rstrip("0").rstrip(".")
