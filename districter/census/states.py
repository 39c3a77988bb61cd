"""The states and territories for which the Census publishes blocks."""

from districter.errors import InputError

_TABLE = """
AL 01 Alabama; AK 02 Alaska; AZ 04 Arizona; AR 05 Arkansas; CA 06 California; CO 08 Colorado;
CT 09 Connecticut; DE 10 Delaware; DC 11 District of Columbia; FL 12 Florida; GA 13 Georgia;
HI 15 Hawaii; ID 16 Idaho; IL 17 Illinois; IN 18 Indiana; IA 19 Iowa; KS 20 Kansas;
KY 21 Kentucky; LA 22 Louisiana; ME 23 Maine; MD 24 Maryland; MA 25 Massachusetts; MI 26 Michigan;
MN 27 Minnesota; MS 28 Mississippi; MO 29 Missouri; MT 30 Montana; NE 31 Nebraska; NV 32 Nevada;
NH 33 New Hampshire; NJ 34 New Jersey; NM 35 New Mexico; NY 36 New York; NC 37 North Carolina;
ND 38 North Dakota; OH 39 Ohio; OK 40 Oklahoma; OR 41 Oregon; PA 42 Pennsylvania;
RI 44 Rhode Island; SC 45 South Carolina; SD 46 South Dakota; TN 47 Tennessee; TX 48 Texas;
UT 49 Utah; VT 50 Vermont; VA 51 Virginia; WA 53 Washington; WV 54 West Virginia; WI 55 Wisconsin;
WY 56 Wyoming; AS 60 American Samoa; GU 66 Guam; MP 69 Northern Mariana Islands;
PR 72 Puerto Rico; VI 78 Virgin Islands
"""
# From postal code to FIPS code and name.
STATES = {
    postal: (fips, name)
    for postal, fips, name in (entry.strip().split(" ", 2) for entry in _TABLE.split(";"))
}
ISLAND_AREAS = ("60", "66", "69", "78")  # they have blocks, but no PL 94-171 file


def find_state(asked: str) -> tuple[str, str]:
    """The FIPS code and name of a state given by either, or by its postal code."""
    key = " ".join(asked.split()).casefold().zfill(2)
    for postal, (fips, name) in STATES.items():
        if key in (postal.casefold(), fips, name.casefold()):
            return fips, name
    raise InputError(f"There is no state '{asked}'; give one such as RI, 44 or 'Rhode Island'.")
