"""The workbench: rules, cases and republishing, on a page in the user's own browser. It holds no logic.

1. `desk`: the folder, with its cases, its rule sets and the workbench's notes. `unsaved_rules` are the edits
   that wait there, `case_text` is a case file as it is changed, and `article_copies` are the printings.
2. `handlers`: what a request is and what answers it. `lanes` are the processes that take the long ones.
   `plain_words` puts messages and settings as a page shows them.
3. The screens: `home_screen`; `rules_screen`, `effects_screen` and `changes_screen`; `cases_screen`,
   `files_screen`, `inputs_screen` and `result_screen`; and `republishing_screen`.
4. `web_server`: the guards, and each request handed to its screen.
"""

from . import (  # noqa: F401 - each adds its handlers
    cases_screen,
    changes_screen,
    effects_screen,
    files_screen,
    home_screen,
    inputs_screen,
    republishing_screen,
    result_screen,
    rules_screen,
)
from .web_server import serve

__all__ = ["serve"]
