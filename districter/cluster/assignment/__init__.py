"""The cheapest way to share clients among given centres, within their capacities."""
