import shutil
import signal

import pytest
from playwright.sync_api import sync_playwright

pytest.register_assert_rewrite("support")


def pytest_configure():
    """Ignored and blocked signals are inherited, and a shell ignores SIGINT for a job in the background."""
    signal.signal(signal.SIGINT, signal.default_int_handler)
    for number in (signal.SIGTERM, signal.SIGUSR1, signal.SIGCHLD):
        signal.signal(number, signal.SIG_DFL)
    signal.pthread_sigmask(signal.SIG_SETMASK, [])


@pytest.fixture(autouse=True)
def in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture(scope="module")
def browser():
    names = ("chromium", "chromium-browser", "google-chrome")
    path = next(filter(None, map(shutil.which, names)), None) or pytest.skip(
        "the report's tests need Chromium"
    )
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path)


@pytest.fixture
def show(browser):
    """Opens a result's report. At the end, it must have logged nothing and asked for nothing else."""
    page, events, opened = browser.new_page(has_touch=True), [], []
    page.on("console", lambda message: events.append(message.text))
    page.on("pageerror", lambda error: events.append(error.stack))
    page.on("request", lambda request: events.append(request.url))

    def open_report(result):
        opened.append((result.folder / "report.html").resolve().as_uri())
        page.goto(opened[-1])
        return page

    yield open_report
    assert events == opened
    page.close()
