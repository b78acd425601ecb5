"""Settings for Sphinx, which builds these pages into a searchable site."""

import re

from ewe_bridge import __version__

project = "ewe-bridge"
release = __version__
html_theme = "furo"
html_show_copyright = False

extensions = ["myst_parser", "sphinx.ext.autodoc", "sphinx.ext.napoleon", "sphinx_click"]
# Links to a heading are spelt as on GitHub, where the same pages are read too.
myst_heading_anchors = 4
# Smart quotes would turn the two hyphens of an option into a dash.
smartquotes = False
# Docstrings put names of code in single backticks.
default_role = "literal"
autodoc_member_order = "bysource"
autodoc_typehints = "none"
napoleon_google_docstring = False
# Parameters that share a description stay together, so that it is not repeated for each.
napoleon_use_param = False
napoleon_attr_annotations = False
napoleon_custom_sections = [("Attributes", "params_style")]


def _give_empty_type(app, what, name, obj, options, lines):
    """Napoleon takes an attribute's text up to the first colon for its type."""
    if what in ("attribute", "property", "data") and lines and lines[0]:
        lines[0] = f": {lines[0]}"


def _restore_bracket(app, context, lines):
    """sphinx-click drops the first bracket of a value such as [FLEET=]NUMBERS."""
    lines[:] = [re.sub(r"<(\w+=\])", r"<[\1", line) for line in lines]


def _keep_properties(app, what, name, obj, skip, options):
    """A property such as Simulation.biomass is public even if its name needs no docstring."""
    return False if isinstance(obj, property) and not name.startswith("_") else None


def setup(app):
    app.connect("autodoc-skip-member", _keep_properties)
    app.connect("sphinx-click-process-options", _restore_bracket)
    app.connect("autodoc-process-docstring", _give_empty_type, priority=100)
