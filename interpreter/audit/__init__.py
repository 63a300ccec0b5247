"""From a run to what people read, and to a record that can be checked.

1. `explaining`: the results as data, and how each figure came to be.
2. `analyses`: what else can be said of a run, such as its bridges and headroom.
3. `report`: all that as a page and a workbook, which `rendering` draws. `workings` makes its formulas.
4. `record`: the report sealed with its rules and inputs, and replayed. `manifest` is its list of files,
   and `survey` holds a folder against that.
"""

from .manifest import MANIFEST, PAGE, RESULT, WORKBOOK

__all__ = ["MANIFEST", "PAGE", "RESULT", "WORKBOOK"]
