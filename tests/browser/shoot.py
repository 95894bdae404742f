"""Run notebooks in JupyterLab and photograph them, a screenful at a time.

python -m tests.browser.shoot course/02-assur-groups.md OUT_DIR [--dark | --both] [--open]
"""

import argparse
import sys
from pathlib import Path

from tests.browser.lab import chromium, jupyterlab


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("notebooks", nargs="+", type=Path, help=".md, .ipynb, or .py with # %%%%")
    parser.add_argument("folder", type=Path, help="where the PNG files go")
    parser.add_argument("--dark", action="store_true", help="use the dark theme")
    parser.add_argument("--both", action="store_true", help="use both themes")
    parser.add_argument("--open", action="store_true", help="unfold the solutions")
    options = parser.parse_args()
    failed = False
    with chromium() as browser, jupyterlab(browser) as lab:
        lab.page.set_viewport_size({"width": 1100, "height": 1500})
        # Views start paused, which spares the processor and makes the pictures repeatable.
        lab.page.emulate_media(reduced_motion="reduce")
        for path in options.notebooks:
            notebook = lab.open(path).run_all()
            if options.open:
                notebook.panel.locator("details").evaluate_all("all => all.map(d => d.open = true)")
            for dark in [False, True] if options.both else [options.dark]:
                lab.theme(dark)
                stem = path.stem + "-dark" * dark
                print(*notebook.screenshots(options.folder, stem), sep="\n")
            for error in notebook.errors() + lab.page_errors:
                print(f"{path}: {error}", file=sys.stderr)
                failed = True
            lab.close_notebooks()
    return int(failed)


if __name__ == "__main__":
    sys.exit(main())
