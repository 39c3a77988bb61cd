"""What columns are usually called."""

import re

# Patterns for whole names, in any letter case. An earlier one is preferred to a later one.
ID_NAMES = (r"geo_?id_?(\d\d)?", r"block_?id(\d\d)?", "geocode", "gisjoin", "key_code", "id")
POPULATION_NAMES = (
    r"(tot(al)?_?)?pop(ulation)?_?(\d\d|\d{4}|100)?|p1_001n|p0010001|p001001|u7b001",
    "jinko|persons|people|residents|inhabitants",
    # Dave's Redistricting has every census; the latest is meant.
    *(f"t_{year}_cens_total" for year in (30, 20, 10)),
)
OTHER_POPULATIONS = r".*adj.*(pop|total).*|.*pop.*adj.*"  # adjusted for prisoners
DISTRICT_NAMES = (
    r"district|assignment",
    r"dist(rict)?_?(id|n|no|num|number|name)?|ward(_?(id|no|num|number|name))?|plan|label",
    r"(cd|sld[ul]?)(\d*fp|st\d*|\d*)",
)
SEAT_NAMES = ("seats", r"((num|no|nr|n)_?)?(seats|members|reps|councill?ors)|magnitude")
# Within a name: of a column that may tell units apart, and of one that may hold districts.
KEY_NAME = re.compile(
    r"(?i)id\d*$|^id|geoid|code|key|fips|precinct|^pct|vtd|name|^(block|tract|unit|ward|county|town)"
    r"|n(um|umber|o|r)$"
)
DISTRICT_NAME = re.compile(
    r"(?i)dist(?!ance)|ward|coun(cil|_?dist)|plan|propos|senate|house|^cd\d*$|^sld"
    r"|supervis|commis|alder"
)
MEASURE_NAME = re.compile(r"(?i)pop|vap|(_|dist)(area|len|dev)|perim")
AREA_NAME = re.compile(r"(?i)county|cnty|parish|borough|town|muni|city|state|region|province|juris")
ROW_COUNTERS = re.compile(r"(?i)(ogc_)?fid_?\d*|objectid_?\d*|oid_?|index|unnamed: 0(\.\d)?")
ROW_NUMBER = "row"
