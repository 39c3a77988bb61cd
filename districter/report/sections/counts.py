"""Totals of columns, and an election."""

from collections.abc import Iterable

from districter.geo.names import counted, listed, number
from districter.plan.measures.demographics import Share
from districter.plan.measures.scorecard import Scorecard
from districter.report.sections.layout import Columns, Section, cells, counts


def headings(about: Share) -> tuple[str, str]:
    """Of the count's column, and of the share's."""
    return about.title if about.meaning else f"Total {about.code}", f"{about.code} / {about.of}"


def totals_text(card: Scorecard) -> Iterable[Section]:
    """A section for each denominator, so that no share stands without it."""
    for of in dict.fromkeys(total.of for total in card.totals):
        totals = [total for total in card.totals if total.of == of]
        findings, tables = [], list[Columns]()
        for place, total in enumerate(totals):
            if place % 2 == 0:  # more would not fit across a page
                tables.append({"District": list(card.plan.names)})
            (count, share), most = headings(total.about), total.majorities
            tables[-1][count] = counts(total.districts["total"])
            tables[-1][share] = cells(total.districts["share"], "{:.1%}".format)
            found = f"{total.about.title} totals {number(total.total)}, which is "
            found += f"{cells([total.share], '{:.1%}'.format)[0]} of {of}"
            if not total.about.meaning or total.about.meaning.group:
                which = f" ({listed(most, last='and')})" if 0 < len(most) < card.plan.k else ""
                found += f"; it is more than half in {counted(len(most), 'district')}{which}"
            findings.append(f"{found}.")
        yield Section(f"Totals and shares of {totals[0].about.whole}", findings, tables)


def election_text(card: Scorecard) -> Iterable[Section]:
    if (election := card.election) is None:
        return
    (first, second), districts = election.parties, election.districts

    def favouring(gap: float) -> str:
        return f"{abs(gap):.2%}" + (f" in favour of {first if gap > 0 else second}" if gap else "")

    tied = f", with {election.tied} tied" if election.tied else ""
    yield Section(
        "Election",
        [
            f"With {election.vote_share:.1%} of the vote, {first} wins "
            f"{counted(election.seats[0], 'seat')} and {second} {election.seats[1]}{tied}.",
            f"The efficiency gap is {favouring(election.efficiency_gap)}, and the mean-median "
            f"difference {favouring(election.mean_median)}.",
        ],
        [
            {
                "District": list(districts.index),
                f"{first} votes": counts(districts["first"]),
                f"{second} votes": counts(districts["second"]),
                f"{first} share": cells(districts["share"], "{:.1%}".format),
                "Winner": cells(districts["winner"], str),
            }
        ],
        "Only these two parties' votes count. The efficiency gap is the difference between the "
        "votes that each wastes, on losing or on winning by more than half, as a share of all. "
        "Mean-median is a party's share in its middle district less its average share.",
    )
