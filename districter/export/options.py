"""What a user can ask of the files that are written."""

from dataclasses import dataclass

from districter.declaring import option


@dataclass(frozen=True)
class ExportOptions:
    title: str | None = option(
        None, "--title", "Title", "The plan's name, in maps and reports.", metavar="TEXT"
    )
