"""Fixtures for tests in the browser. A test process starts one Chromium and one JupyterLab."""

import os

import pytest
from playwright.sync_api import expect

from tests.browser.lab import PATIENCE, chromium, find_chromium, jupyterlab


@pytest.fixture(scope="session")
def browser():
    """Playwright's browser."""
    if find_chromium() is None:
        reason = "Chromium is not on PATH: install it, or set MECHTUTOR_CHROMIUM to a browser"
        (pytest.fail if os.environ.get("CI") else pytest.skip)(reason)
    expect.set_options(timeout=PATIENCE * 1000)
    with chromium() as running:
        yield running


@pytest.fixture(scope="session")
def running_lab(browser):
    """JupyterLab, with whatever the last test left open. For fixtures wider than a test."""
    with jupyterlab(browser) as running:
        yield running


@pytest.fixture
def lab(running_lab):
    """JupyterLab in the light theme, with no notebook open."""
    running_lab.close_notebooks()
    running_lab.theme(dark=False)
    running_lab.page_errors.clear()
    yield running_lab
    running_lab.close_notebooks()
