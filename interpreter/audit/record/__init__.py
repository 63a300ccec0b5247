"""TODO"""

from .sealing import write_record

__all__ = ["write_record"]
