"""What the tests of the app share."""

import base64
import http.client
import json
import time
from urllib.parse import urlsplit

from playwright.sync_api import expect

expect.set_options(timeout=60_000)


def drop(page, *files):
    contents = [[file.name, base64.b64encode(file.read_bytes()).decode()] for file in files]
    script = """files => {
        const dataTransfer = new DataTransfer();
        for (const [name, text] of files)
            dataTransfer.items.add(new File([Uint8Array.from(atob(text), (letter) => letter.charCodeAt(0))], name));
        document.body.dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true, cancelable: true }));
    }"""
    page.evaluate(script, contents)


def wait_for_verdicts(page, count):
    expect(page.locator("#entries").get_by_text("Trust it?")).to_have_count(count)


def saved(page, button):
    with page.expect_download() as download:
        page.get_by_role("button", name=button).click()
    return download.value.path().read_bytes()


class Client:
    def __init__(self, address):
        self.port, self.root = urlsplit(address).port, urlsplit(address).path

    def send(self, method, path, body=None, **headers):
        connection = http.client.HTTPConnection("127.0.0.1", self.port, timeout=60)
        connection.request(method, path if path.startswith("/") else self.root + path, body, headers)
        response = connection.getresponse()
        return response.status, response.read()

    def ask(self, what, **about):
        return json.loads(self.send("POST", "ask", json.dumps({"what": what, **about}))[1])

    def drop(self, name, content):
        drop = self.ask("open")["value"]
        reply = json.loads(self.send("PUT", f"upload/{drop}/{name}", content)[1])
        return reply or self.ask("take", drop=drop)

    def settled(self):
        """The status of each input, once nothing is under way."""
        return [entry["status"] for entry in self.at_rest()["entries"]]

    def at_rest(self):
        while True:
            work = self.ask("overview")["value"]
            tasks = [*work["entries"], *filter(None, [work["studyRun"]])]
            if all(task["status"]["stage"] in ("done", "failed", "stopped") for task in tasks):
                return work
            time.sleep(0.02)
