"""Section 5's two restrictions on the counts at the portals around a box.

Both move a few clients on to the next portal, so the total never changes. Counts are whole
quanta, held sparsely as {portal: count}.
"""

import math

Counts = dict[int, int]


def bound_ratios(counts: Counts, ring: int, epsilon: float) -> Counts:
    """Make each portal's count at least ε² times its neighbour's, rounded down."""
    counts = dict(counts)
    pending = list(counts)
    while pending:
        portal = pending.pop()
        for step in (1, -1):
            beside = (portal + step) % ring
            lack = int(epsilon**2 * counts[portal]) - counts.get(beside, 0)
            if lack > 0:
                # Giving also lowers the count that the neighbour is measured against.
                moved = max(1, int(lack / (1 + epsilon**2)))
                counts[portal] -= moved
                counts[beside] = counts.get(beside, 0) + moved
                behind = (portal - step) % ring
                pending += [portal, beside, *([behind] if behind in counts else [])]
    return counts


def round_to_powers(counts: Counts, ring: int, base: float) -> Counts:
    """Round each count down to a power of `base`, passing the rest on around the ring.

    Portal 0 is the paper's p*, which keeps whatever comes back to it.
    """
    rounded = {0: counts.get(0, 0)}
    pending = sorted((portal for portal in counts if portal), reverse=True)
    carry = portal = 0
    while pending or carry:
        portal = portal + 1 if carry else pending[-1]
        if portal == ring:
            rounded[0] += carry
            break
        if pending and pending[-1] == portal:
            pending.pop()
        count = counts.get(portal, 0) + carry
        rounded[portal] = power_below(count, base)
        carry = count - rounded[portal]
    return {portal: count for portal, count in rounded.items() if count}


def power_below(count: int, base: float) -> int:
    """The greatest power of `base` not above `count`, rounded up to a whole number."""
    if count * (base - 1) < 1:  # powers are closer together than whole numbers here
        return count
    return math.ceil(base ** math.floor(math.log(count, base) + 1e-12) - 1e-9)
