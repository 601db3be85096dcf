"""Plays one scene of the dashboard's tests in Chromium: dashboard.py SCENE URL."""

import base64
import os
import re
import shutil
import sys
from pathlib import Path

from playwright.sync_api import Page, expect, sync_playwright

SCENE, URL = sys.argv[1:]
LOOKS = {"laptop": (1280, 800, "light"), "dark": (1280, 800, "dark"), "phone": (390, 800, "light")}
PAYEE = re.compile(r"<img src=x onerror|\$\(id\)")
DROP = """(encoded) => {
    const dataTransfer = new DataTransfer();
    dataTransfer.items.add(new File([Uint8Array.from(atob(encoded), (c) => c.charCodeAt(0))], "diary.apk"));
    document.body.dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true, cancelable: true }));
}"""


def look(page: Page, name: str) -> None:
    """The page fits each screen. Its time to load is printed, and not judged."""
    page.wait_for_load_state()
    print(SCENE, name, round(page.evaluate("performance.getEntriesByType('navigation')[0].duration")), "ms")
    for kind, (width, height, scheme) in reversed(LOOKS.items()):
        page.set_viewport_size({"width": width, "height": height})
        page.emulate_media(color_scheme=scheme)
        assert page.evaluate("document.documentElement.scrollWidth") <= width, f"{name} is too wide for {kind}"
        if folder := os.environ.get("SIDETRIP_SCREENSHOTS"):
            page.screenshot(path=f"{folder}/{SCENE}-{name}-{kind}.png")


def by_keyboard(page: Page, selector: str) -> None:
    for _ in range(60):
        page.keyboard.press("Tab")
        if page.evaluate("(selector) => document.activeElement.matches(selector)", selector):
            with page.expect_navigation():
                page.keyboard.press("Enter")
            return
    raise AssertionError(f"the keyboard never reaches {selector}")


def empty(page: Page) -> None:
    expect(page.get_by_text("No campaigns yet")).to_be_visible()
    look(page, "campaigns")
    by_keyboard(page, "[href='/fleet']")
    expect(page.get_by_text("No worker is alive")).to_be_visible()
    look(page, "fleet")


def day(page: Page) -> None:
    page.get_by_label("Time").fill("3m")
    with page.expect_navigation():
        page.evaluate(DROP, base64.b64encode(Path("diary.apk").read_bytes()).decode())
    campaign = page.url
    look(page, "started")
    expect(page.locator(".rows .confirmed")).to_be_visible(timeout=170_000)
    look(page, "running")
    by_keyboard(page, "#cancel")
    expect(page.locator("#state")).to_have_text("cancelled")

    by_keyboard(page, ".rows a")
    step = page.locator("#stepper h2")
    first = step.inner_text()
    page.keyboard.press("ArrowRight")
    expect(step).not_to_have_text(first)
    page.keyboard.press("ArrowLeft")
    expect(step).to_have_text(first)
    for _ in range(30):
        page.keyboard.press("ArrowRight")
    expect(page.locator(".stage svg").first).to_be_visible()
    look(page, "finding")
    page.get_by_label("Note").fill("<b>by design</b>")
    by_keyboard(page, "[value=intended]")
    expect(page.locator("#mark")).to_have_text("intended")

    for name, url in {"map": f"{campaign}/map", "report": f"{campaign}/report.html", "fleet": f"{URL}/fleet"}.items():
        page.goto(url)
        look(page, name)
    expect(page.locator("table").first.locator("tr")).to_have_count(5)


def hostile(page: Page) -> None:
    look(page, "campaigns")
    page.get_by_role("link", name="org.example.bank").click()
    expect(page.locator("#state")).to_have_text("finished")
    campaign = page.url
    finding = URL + page.locator(".rows a").first.get_attribute("href")
    pages = {
        "campaign": (campaign, "JaCoCo probes hit"),
        "finding": (finding, PAYEE),
        "map": (f"{campaign}/map", "</title><b>Payees"),
        "fleet": (f"{URL}/fleet", "<script>alert(1)</script>"),
        "report": (Path("out/report.html").absolute().as_uri(), PAYEE),
    }
    for name, (url, text) in pages.items():
        page.goto(url)
        expect(page.locator("body")).to_contain_text(text)
        expect(page.locator("img[src=x], b:text('Payees'), body script")).to_have_count(0)
        look(page, name)

    # A file is another origin, whose form the browser will post.
    Path("forged.html").write_text(f'<form method="post" action="{finding}/triage"><button name="mark" value="bug">')
    other = page.context.new_page()
    other.goto(Path("forged.html").absolute().as_uri())
    other.get_by_role("button").click()
    expect(other.locator("body")).to_contain_text("posted from another site")


def large(page: Page) -> None:
    look(page, "campaigns")
    page.get_by_role("link", name="org.example.bank").click()
    expect(page.locator("h2", has_text="Findings")).to_contain_text(re.compile(r"100\d confirmed"))
    look(page, "campaign")
    campaign = page.url
    page.get_by_role("link", name="Next").click()
    expect(page.locator(".rows li")).to_have_count(50)
    page.locator(".rows a").first.click()
    look(page, "finding")
    for name, url in {"map": f"{campaign}/map", "report": f"{campaign}/report.html", "fleet": f"{URL}/fleet"}.items():
        page.goto(url)
        look(page, name)
    assert sum(map(int, page.locator("dd").all_inner_texts()[1:])) >= 10_000


with sync_playwright() as playwright:
    browser = playwright.chromium.launch(executable_path=shutil.which("chromium"), args=["--no-proxy-server"])
    start, errors = browser.new_context().new_page(), []
    expect.set_options(timeout=60_000)
    start.set_default_timeout(60_000)
    start.on("console", lambda message: message.type == "error" and errors.append(message.text))
    start.on("pageerror", lambda error: errors.append(error.message))
    start.on("dialog", lambda dialog: (errors.append(dialog.message), dialog.dismiss()))
    start.goto(URL)
    {"empty": empty, "day": day, "hostile": hostile, "large": large}[SCENE](start)
    assert not errors, errors
