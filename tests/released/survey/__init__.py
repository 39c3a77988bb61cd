"""Finds what the installed Districter offers, through its public interface alone.

The same code surveys a release, for its snapshot, and today's code, for the tests.
"""

from tests.released.survey import commands, outputs, python

# Each takes a folder to work in, and yields facts.
SURVEYS = {
    "python": python.signatures,
    "attributes": python.attributes,
    "dials": python.dials,
    "commands": commands.flags,
    "stages": commands.stages,
    "json": commands.json_keys,
    "outputs": outputs.fields,
}
