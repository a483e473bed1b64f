"""Drives a headless Chromium through ChromeDriver, by the WebDriver protocol."""

import base64
import json
import os
import re
import shutil
import subprocess
import time
from contextlib import contextmanager
from http.client import HTTPConnection

CHROMIUM, DRIVER = shutil.which("chromium") or shutil.which("google-chrome"), shutil.which("chromedriver")
FLAGS = (
    "--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-background-networking",
    "--disable-component-update", "--disable-sync", "--disable-dev-shm-usage", "--window-size=1500,1000",
)  # fmt: skip


class Browser:
    def __init__(self, port):
        self.port, self.session = port, ""
        root = hasattr(os, "geteuid") and os.geteuid() == 0
        options = {"binary": CHROMIUM, "args": [*FLAGS, *["--no-sandbox"] * root]}
        wanted = {"goog:chromeOptions": options, "goog:loggingPrefs": {"browser": "WARNING"}}
        self.session = "/" + self.call("", {"capabilities": {"alwaysMatch": wanted}})["sessionId"]

    def call(self, path, body=None, method="POST"):
        connection = HTTPConnection("127.0.0.1", self.port, timeout=120)
        connection.request(method, f"/session{self.session}{path}", None if body is None else json.dumps(body))
        reply = connection.getresponse()
        value = json.load(reply)["value"]
        connection.close()
        assert reply.status == 200, value["message"]
        return value

    def run(self, script, *arguments):
        """Runs the body of a function once the page has drawn what it was asked to."""
        drawn = "await new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done)));"
        body = f"return (async () => {{ {drawn} {script} }})()"
        return self.call("/execute/sync", {"script": body, "args": arguments})

    def open(self, path, address="", shown=None):
        self.call("/url", {"url": "about:blank"})
        self.call("/url", {"url": path.resolve().as_uri() + address})
        self.wait(shown)

    def wait(self, shown=None):
        """Until the page shows the element of this id, or anything if it is None."""
        deadline = time.monotonic() + 60
        while (now := self.run("return document.body.dataset.shown")) is None or shown not in (None, now):
            assert time.monotonic() < deadline, self.errors()

    def texts(self, selector):
        script = "return [...document.querySelectorAll(arguments[0])].filter((node) => node.checkVisibility())"
        return self.run(script + ".map((node) => node.textContent)", selector)

    def middle(self, selector):
        script = """const node = document.querySelector(arguments[0]);
            if (node instanceof HTMLElement) node.scrollIntoView({block: "nearest"});
            const box = node.getBoundingClientRect();
            return [box.left + box.width / 2, box.top + box.height / 2]"""
        return self.run(script, selector)

    def _mouse(self, *steps):
        kinds = {"down": {"type": "pointerDown", "button": 0}, "up": {"type": "pointerUp", "button": 0}}
        actions = [
            kinds[step] if step in ("down", "up") else {"type": "pointerMove", "x": round(step[0]), "y": round(step[1])}
            for step in steps
        ]
        self.call("/actions", {"actions": [{"type": "pointer", "id": "mouse", "actions": actions}]})

    def point(self, at):
        self._mouse(at)

    def click(self, target):
        """A selector, or a point of the window."""
        self._mouse(self.middle(target) if isinstance(target, str) else target, "down", "up")

    def drag(self, start, dx, dy):
        self._mouse(start, "down", (start[0] + dx, start[1] + dy), "up")

    def scroll(self, at, amount):
        step = {"type": "scroll", "x": round(at[0]), "y": round(at[1]), "deltaX": 0, "deltaY": amount}
        self.call("/actions", {"actions": [{"type": "wheel", "id": "wheel", "actions": [step]}]})

    def _element(self, selector):
        (reference,) = self.call("/element", {"using": "css selector", "value": selector}).values()
        return f"/element/{reference}"

    def pick(self, option):
        self.call(self._element(option) + "/click", {})

    def type(self, selector, text):
        self.call(self._element(selector) + "/value", {"text": text})

    def errors(self):
        """What the console has complained of since the last call."""
        return [entry["message"] for entry in self.call("/se/log", {"type": "browser"})]

    def screenshot(self):
        self.run("")
        return base64.b64decode(self.call("/screenshot", method="GET"))


@contextmanager
def chromium():
    with subprocess.Popen([DRIVER, "--port=0"], stdout=subprocess.PIPE, text=True) as driver:
        try:
            started = (re.search(r"successfully on port (\d+)", line) for line in driver.stdout)
            browser = Browser(int(next(filter(None, started))[1]))
            try:
                yield browser
            finally:
                browser.call("", method="DELETE")
        finally:
            driver.terminate()
