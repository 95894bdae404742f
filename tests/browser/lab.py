"""Real JupyterLab in real Chromium, for tests, benchmarks and screenshots."""

import json
import os
import secrets
import shutil
import socket
import subprocess
import sys
import tempfile
import time
from contextlib import contextmanager, suppress
from pathlib import Path
from urllib.parse import quote

import jupytext
import nbformat

#: Seconds to wait for anything. Generous, since a busy machine is no reason to fail.
PATIENCE = float(os.environ.get("MECHTUTOR_BROWSER_TIMEOUT", 240))

FLAGS = [
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
]
SETTINGS = {
    "apputils-extension/notification": {"fetchNews": "false", "checkForUpdates": False},
    "notebook-extension/tracker": {"windowingMode": "none", "scrollPastEnd": False},
    "docmanager-extension/plugin": {"autosave": False},
}
PANEL = "window.jupyterapp.shell.currentWidget"


def find_chromium():
    """Return the browser named by MECHTUTOR_CHROMIUM, or one on PATH, or None."""
    names = ["chromium", "chromium-browser", "google-chrome", "chrome", "msedge"]
    chosen = os.environ.get("MECHTUTOR_CHROMIUM")
    return next(filter(None, map(shutil.which, [chosen] if chosen else names)), None)


@contextmanager
def chromium():
    """Run a headless browser."""
    from playwright.sync_api import sync_playwright

    if find_chromium() is None:
        raise RuntimeError("Chromium is not on PATH. Install it, or set MECHTUTOR_CHROMIUM.")
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(
            executable_path=find_chromium(), args=FLAGS, timeout=PATIENCE * 1000
        )
        try:
            yield browser
        finally:
            browser.close()


@contextmanager
def jupyterlab(browser, prepare=lambda root, config: None):
    """Run JupyterLab on a free loopback port, with a configuration and a root of its own.

    `prepare` may fill those two folders first.
    """
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        home = Path(folder)
        (root := home / "root").mkdir()
        prepare(root, home / "config")
        for plugin, values in SETTINGS.items():
            file = home / "settings" / "@jupyterlab" / f"{plugin}.jupyterlab-settings"
            file.parent.mkdir(parents=True, exist_ok=True)
            file.write_text(json.dumps(values), encoding="utf-8")
        token = secrets.token_hex(16)
        private = {
            "JUPYTER_CONFIG_DIR": "config",
            "JUPYTER_DATA_DIR": "data",
            "JUPYTER_RUNTIME_DIR": "runtime",
            "JUPYTERLAB_SETTINGS_DIR": "settings",
            "JUPYTERLAB_WORKSPACES_DIR": "workspaces",
            "IPYTHONDIR": "ipython",
        }
        environment = os.environ | {name: str(home / part) for name, part in private.items()}
        environment["JUPYTER_TOKEN"] = token
        environment["PATH"] = str(Path(sys.executable).parent) + os.pathsep + os.environ["PATH"]
        command = [
            *(sys.executable, "-m", "jupyterlab", "--no-browser", "--allow-root"),
            *("--ip=127.0.0.1", "--port=0", f"--ServerApp.root_dir={root}"),
            "--LabApp.expose_app_in_browser=True",
            "--LabApp.news_url=None",
            "--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate",
            "--LabApp.extension_manager=readonly",
            "--LanguageServerManager.autodetect=False",
        ]
        with (home / "log").open("wb") as log:
            server = subprocess.Popen(command, env=environment, stdout=log, stderr=log, cwd=root)
        try:
            lab = Lab(browser, root, address_of(server, home), token)
            try:
                yield lab
            finally:
                lab.close()
        finally:
            server.terminate()
            try:
                server.wait(30)
            except subprocess.TimeoutExpired:
                server.kill()


def address_of(server, home):
    """Wait for a server that has its runtime folder and its log in `home`."""
    deadline = time.monotonic() + PATIENCE
    while server.poll() is None and time.monotonic() < deadline:
        for file in (home / "runtime").glob("jpserver-*.json"):
            with suppress(ValueError, OSError):  # It may be half written, or not yet listening.
                port = json.loads(file.read_text(encoding="utf-8"))["port"]
                socket.create_connection(("127.0.0.1", port)).close()
                return f"http://127.0.0.1:{port}"
        time.sleep(0.2)
    raise RuntimeError("JupyterLab did not start:\n" + (home / "log").read_text(encoding="utf-8"))


class Lab:
    """One JupyterLab page. `root` is the folder that it serves, and `page` is Playwright's."""

    def __init__(self, browser, root, address, token):
        self.root = root
        self.context = browser.new_context(viewport={"width": 1100, "height": 1000})
        self.context.set_default_timeout(PATIENCE * 1000)
        self.page = self.context.new_page()
        #: Exceptions thrown in the page, and the size of each message to or from a kernel.
        self.page_errors, self.traffic = [], []
        self.page.on("pageerror", lambda error: self.page_errors.append(str(error)))
        self.page.on("websocket", self._listen)
        self.page.goto(f"{address}/lab?token={quote(token)}")
        self.page.wait_for_function("window.jupyterapp !== undefined")
        self.page.evaluate("window.jupyterapp.restored.then(() => {})")
        self.page.evaluate("window.jupyterapp.shell.collapseLeft()")
        self.page.wait_for_selector("#jupyterlab-splash", state="detached")

    def _listen(self, channel):
        if "/kernels/" in channel.url:
            for event in ("framesent", "framereceived"):
                channel.on(event, lambda payload: self.traffic.append(len(payload)))

    def command(self, name, **arguments):
        """Run one of JupyterLab's commands, and wait for it."""
        script = "([name, args]) => window.jupyterapp.commands.execute(name, args).then(() => {})"
        self.page.evaluate(script, [name, arguments])

    def open(self, path):
        """Open a notebook. One from outside `root`, MyST or .ipynb, is copied in first."""
        path = Path(path).resolve()
        if not path.is_relative_to(self.root.resolve()) or path.suffix != ".ipynb":
            return self._open_new(jupytext.read(path), path.stem)
        name = path.relative_to(self.root.resolve()).as_posix()
        self.command("docmanager:open", path=name, factory="Notebook")
        self.page.wait_for_function(f"name => {PANEL}?.context?.path === name", arg=name)
        self.page.wait_for_function(
            f"{PANEL}.sessionContext.session?.kernel?.connectionStatus === 'connected'"
        )
        return Notebook(self, path)

    def run(self, *cells):
        """Make a notebook of these code cells, open it and run it."""
        notebook = nbformat.v4.new_notebook(cells=list(map(nbformat.v4.new_code_cell, cells)))
        return self._open_new(notebook, "cells").run_all()

    def _open_new(self, notebook, stem):
        kernel = {"name": "python3", "display_name": "Python 3", "language": "python"}
        notebook.metadata.setdefault("kernelspec", kernel)
        notebook.metadata.pop("jupytext", None)
        path = self.root / f"{stem}-{secrets.token_hex(2)}.ipynb"
        nbformat.write(notebook, path)
        return self.open(path)

    def theme(self, dark):
        """Switch to the dark or the light theme."""
        name = "JupyterLab Dark" if dark else "JupyterLab Light"
        if self.page.evaluate("document.body.dataset.jpThemeName") != name:
            self.command("apputils:change-theme", theme=name)
            self.page.wait_for_selector(f'body[data-jp-theme-name="{name}"]', state="attached")
            self.page.wait_for_selector("#jupyterlab-splash", state="detached")

    def close_notebooks(self):
        """Close every notebook without saving it, and stop its kernel."""
        self.page.evaluate(
            """async () => {
              const app = window.jupyterapp;
              for (const open of [...app.shell.widgets("main")]) if (open.context) open.dispose();
              await app.serviceManager.sessions.shutdownAll();
            }"""
        )

    def close(self):
        self.context.close()


class Notebook:
    """The notebook that is open in a Lab."""

    def __init__(self, lab, path):
        self.lab, self.page, self.path = lab, lab.page, path
        self.panel = lab.page.locator(f'[id="{lab.page.evaluate(PANEL + ".id")}"]')

    def run_all(self):
        """Run every cell, and wait for the kernel and the widgets. An error stops the run."""
        with suppress(Exception):  # A cell's error rejects the command; `errors` reports it.
            self.lab.command("notebook:run-all-cells")
        return self.wait()

    def wait(self):
        """Wait until the kernel is idle and every widget is drawn."""
        self.page.wait_for_function(
            f"""() => {{
              const panel = {PANEL};
              const widgets = panel.content.widgets.flatMap((cell) => cell.outputArea
                ? [...cell.node.querySelectorAll('[data-mime-type*="widget-view"]')] : []);
              return panel.sessionContext.session.kernel.status === "idle"
                && !panel.node.innerText.includes("[*]:")
                && widgets.every((node) => node.firstElementChild && node.offsetHeight);
            }}""",
            polling=250,
        )
        self.page.wait_for_timeout(500)
        return self

    def evaluate(self, expression):
        """Return the value of an expression in the kernel. It must be JSON-serialisable."""
        reply = self.page.evaluate(
            f"""async (code) => {{
              const request = {{ code: "", silent: true, user_expressions: {{ value: code }} }};
              const {{ kernel }} = {PANEL}.sessionContext.session;
              const reply = await kernel.requestExecute(request).done;
              return reply.content.user_expressions.value;
            }}""",
            f"__import__('json').dumps({expression}).encode().hex()",
        )
        if reply["status"] != "ok":
            raise RuntimeError(f"{reply['ename']}: {reply['evalue']}")
        return json.loads(bytes.fromhex(reply["data"]["text/plain"].strip("'")))

    def errors(self):
        """Return the text of every traceback, warning and broken widget in the notebook."""
        broken = (
            '[data-mime-type="application/vnd.jupyter.stderr"], '
            '[data-mime-type="application/vnd.jupyter.error"], .jupyter-widgets-error-widget'
        )
        return self.panel.locator(broken).all_inner_texts()

    def cell(self, number):
        """Return the locator of a cell, counting from 0."""
        return self.panel.locator(".jp-Cell").nth(number)

    def view(self, number=0):
        """Return the locator of a live view, counting from 0, scrolled into sight."""
        view = self.panel.locator(".mt-live").nth(number)
        view.wait_for(state="attached")
        view.evaluate("node => node.scrollIntoView({block: 'center'})")
        return view

    def slider(self, label):
        """Return the handle of the first slider whose label holds this text."""
        slider = self.panel.locator(".widget-slider").filter(has_text=label).first
        return slider.locator(".noUi-handle")

    def drag(self, locator, right, down=0, steps=4):
        """Drag an element from its middle, by so many pixels."""
        locator.evaluate("node => node.scrollIntoView({block: 'nearest'})")
        box = locator.bounding_box()
        x, y = box["x"] + box["width"] / 2, box["y"] + box["height"] / 2
        self.page.mouse.move(x, y)
        self.page.mouse.down()
        self.page.mouse.move(x + right, y + down, steps=steps)
        self.page.mouse.up()

    def screenshots(self, folder, stem="page"):
        """Photograph the whole notebook, a screenful at a time, and return the files."""
        Path(folder).mkdir(parents=True, exist_ok=True)
        scroller = self.panel.locator(".jp-WindowedPanel-outer")
        files, top = [], 0
        while True:
            height, whole = scroller.evaluate(
                "(box, y) => { box.scrollTop = y; return [box.clientHeight, box.scrollHeight] }",
                top,
            )
            self.page.wait_for_timeout(400)
            files.append(Path(folder) / f"{stem}-{len(files) + 1:02d}.png")
            self.page.screenshot(path=files[-1], clip=scroller.bounding_box())
            if top + height >= whole:
                return files
            top += height - 60
