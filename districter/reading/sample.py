"""Where the synthetic sample county is."""

from pathlib import Path

SAMPLE = Path("sample_data", "sample_county.zip")


def sample_path() -> Path:
    """Inside the package when installed, and beside it in a checkout."""
    package = Path(__file__).resolve().parent.parent
    return package / SAMPLE if (package / SAMPLE).exists() else package.parent / SAMPLE
