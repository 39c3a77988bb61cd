"""The names that groups and incumbents get from their files."""

import io

import pandas as pd
import pytest

from districter.reading.layers.row_names import group_names, resident_names


def table(text):
    return pd.read_csv(io.StringIO(text.replace(";", "\n")))


@pytest.mark.parametrize(
    ("text", "names"),
    [
        ("First Name,Last Name,Party;A,X,R;A,Y,D;B,Y,D", ["A X", "A Y", "B Y"]),
        ("SURNAME,FNAME;X,A;Y,", ["A X", "Y"]),
        ("Name,First,Last;A. X,A,X;B. Y,B,Y", ["A. X", "B. Y"]),
        ("Address,Legislator;1 Elm St,A;2 Oak St,B", ["A", "B"]),
        ("Street Name,District Name,Who;Elm,North,A;Oak,South,B", ["A", "B"]),
        ("Home address,Party;1 Elm St,R;2 Oak St,D", ["Row 1", "Row 2"]),
        ("id,Senator;7,A;8,A;9,", ["A (row 1)", "A (row 2)", "Row 3"]),
        ("id,Address;7,1 Elm St;8,2 Oak St", ["7", "8"]),
    ],
)
def test_an_incumbent_goes_by_a_whole_name_and_never_by_an_address(text, names):
    assert resident_names(table(text)) == names


@pytest.mark.parametrize(
    ("text", "names"),
    [
        ("id,Community;1,Docks;2,Hill", ["Docks", "Hill"]),
        ("id,Barrio;1,Docks;2,Hill", ["Docks", "Hill"]),
        ("id,Kind;1,park;2,park", ["1", "2"]),
        ("COUNTY_NAME,NAME20;Ada,Docks;Ada,Hill", ["Docks", "Hill"]),
        ("Clerk,PRECINCT;A,101;B,102", ["101", "102"]),
    ],
)
def test_a_group_goes_by_its_name_before_its_number(text, names):
    assert group_names(table(text)) == names
