"""The app with all its commands."""

from importlib import import_module

from .app import app as app

# Each of these adds its commands to the app, and the help lists them in this order.
_MODULES = "workbench cases verify starting inspect checking proving book editing source republishing"
for _name in _MODULES.split():
    import_module(f"{__package__}.{_name}")
