"""The app with all its commands."""

from importlib import import_module

from .app import app as app

# Each of these adds its commands to the app, and the help lists them in this order.
for (
    _name
) in "workbench cases verify starting inspect checking proving book editing source republishing".split():  # noqa: SIM905
    import_module(f"{__package__}.{_name}")
