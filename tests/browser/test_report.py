"""The report in a browser and on paper, and the step mill's window under the mouse."""

import pytest
from playwright.sync_api import expect

import mechtutor as mt
from tests.browser.lab import PATIENCE
from tests.report.cases import HOSTILE, yoke

pytestmark = pytest.mark.browser


def test_the_report_moves_offline_and_fits_the_paper(browser, tmp_path):
    mt.analyse(yoke(HOSTILE), positions=2).save(tmp_path / "yoke.html")
    with browser.new_context(offline=True) as context:
        page, complaints = context.new_page(), []
        page.on("console", lambda message: complaints.append(message.text))
        page.on("pageerror", complaints.append)
        page.goto((tmp_path / "yoke.html").as_uri())
        view = page.locator(".mt-page")
        expect(view).not_to_have_attribute("data-step", "0")
        view.press("Home")
        expect(view).to_have_attribute("data-step", "0")
        expect(page.locator("h1")).to_have_text(HOSTILE["name"])
        with page.expect_download() as saved:
            page.get_by_role("link", name="CSV").first.click()
        assert saved.value.path().read_text(encoding="utf-8-sig").startswith("Link,Points")

        page.emulate_media(media="print")
        page.set_viewport_size({"width": 680, "height": 900})
        expect(view).to_be_hidden()
        assert page.evaluate("document.documentElement.scrollWidth") <= 680
        assert complaints == []


def test_dragging_the_window_retimes_the_cam(lab):
    notebook = lab.run("from mechtutor.widgets.step_mill import cam_window\nv = cam_window()\nv")
    view = notebook.view()
    expect(view).to_contain_text("travels 32.6°")
    notebook.drag(view.locator("path[data-action*='drag']"), -150)
    expect(view).not_to_contain_text("travels 32.6°", timeout=PATIENCE * 1000)
    assert notebook.errors() == []
