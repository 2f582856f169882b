"""Makes MkDocs give headings the same addresses as GitHub does, so that the manual's links work in both."""

import runpy
from pathlib import Path

anchor = runpy.run_path(str(Path(__file__).with_name("reference.py")))["anchor"]


def on_config(config):
    config.mdx_configs["toc"] = {"slugify": lambda heading, separator: anchor(heading)}
