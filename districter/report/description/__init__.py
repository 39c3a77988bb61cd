"""Each district's legal description: by census geography, and by bounds."""

from districter.report.description.bounds import DRAFT
from districter.report.description.document import (
    Description,
    DistrictDescription,
    describe,
    write_description,
)

__all__ = ["DRAFT", "Description", "DistrictDescription", "describe", "write_description"]
