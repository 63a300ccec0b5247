"""TODO"""

from .file_parser import parse
from .formatter import formatted

__all__ = ["formatted", "parse"]
