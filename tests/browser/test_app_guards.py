"""What the app's server refuses. Each test talks to a server that it has started itself, and to no other."""

import http.client
import json
import resource
import signal
import stat
import time
from pathlib import Path

import pytest
from helpers import Client


@pytest.fixture
def client(start_app):
    return Client(start_app()[0])


def test_it_listens_on_loopback_only(client):
    sockets = [line.split() for name in ("tcp", "tcp6") for line in Path("/proc/net", name).read_text().splitlines()]
    listening = [fields[1] for fields in sockets if fields[3] == "0A" and fields[1].endswith(f":{client.port:04X}")]
    assert listening == [f"0100007F:{client.port:04X}"]


def test_every_route_needs_the_secret_and_each_start_has_its_own(client, start_app):
    other = Client(start_app()[0]).root
    assert client.send("GET", "")[0] == 200
    for root in ("/", other, client.root[:-2] + "/"):
        for method, path in [("GET", ""), ("GET", "page/main.js"), ("POST", "ask"), ("PUT", "upload/1/a")]:
            assert client.send(method, root + path)[0] == 403


@pytest.mark.parametrize(
    ("header", "value"),
    [
        ("Host", "other.example:PORT"),
        ("Host", "127.0.0.1:1"),
        ("Origin", "http://other.example"),
        ("Origin", "http://127.0.0.1:1"),
        ("Origin", "null"),
    ],
)
def test_another_host_or_origin_gets_nothing(client, header, value):
    request = json.dumps({"what": "overview"})
    assert client.send("POST", "ask", request, Origin=f"http://127.0.0.1:{client.port}")[0] == 200
    assert client.send("POST", "ask", request, **{header: value.replace("PORT", str(client.port))})[0] == 403


def test_no_route_leaves_what_was_given(client, tmp_path):
    private = tmp_path / "private.csv"
    private.write_text("C6H6\n")
    client.ask("open")
    for path in ("../../private.csv", "..%2F..%2Fprivate.csv", str(private), "%2F" + str(private)):
        assert client.send("GET", f"file/{path}")[0] == 404
    for path in ("../../../../made.csv", "..%2F..%2F..%2F..%2Fmade.csv"):
        assert "no file's name" in client.drop(path, b"x")["error"]
    assert list(tmp_path.rglob("made.csv")) == []
    for flag in ("suspects", "calibrate"):
        for path in (str(private), "inputs/../../../private.csv"):
            assert "only files that you give it" in client.ask("choose", settings={flag: path})["error"]
    assert "only files that you give it" in client.drop("a.toml", f'suspects = "{private}"')["value"][0]
    client.ask("study-options", study={"transformations": str(private)})
    assert "only files that you give it" in client.ask("study")["error"]
    work = json.loads((tmp_path / "home/work-1/work.json").read_text())
    entry = {"id": 1, "source": str(private), "name": "a", "is_earlier": False, "own": {}, "left_out": []}
    work["plan"]["inputs"] = [entry]
    assert "outside its folder" in client.drop("work.json", json.dumps(work))["error"]
    assert stat.S_IMODE((tmp_path / "home/work-1").stat().st_mode) == 0o700


def test_sizes_have_limits(client):
    drop = client.ask("open")["value"]
    assert b"limit of 32 GB" in client.send("PUT", f"upload/{drop}/a.csv", **{"Content-Length": str(33 << 30)})[1]
    assert client.send("POST", "ask", b" " * (8 << 20) + b" ") == (413, b"a request may hold at most 8 MB")
    assert "at most 200000 cells" in client.ask("sheet", rows=[["a"] * 1000] * 201)["error"]


def test_a_port_in_use_gets_a_message(client, start_app):
    address, process = start_app("--port", str(client.port))
    assert (address, process.wait()) == ("", 1)
    assert "is in use" in process.stderr.read()


def test_an_upload_that_breaks_off_leaves_no_file(client, tmp_path):
    drop = client.ask("open")["value"]
    connection = http.client.HTTPConnection("127.0.0.1", client.port)
    connection.request("PUT", f"{client.root}upload/{drop}/half.csv", b"mz,intensity\n", {"Content-Length": "9999"})
    inputs = tmp_path / "home/work-1/inputs"
    for is_expected in (any, lambda files: not any(files)):
        deadline = time.monotonic() + 30
        while not is_expected(inputs.glob("*/*")):
            assert time.monotonic() < deadline
            time.sleep(0.01)
        connection.close()


def test_a_full_disk_gets_a_message_and_spoils_no_result(start_app, krevelen, tmp_path):
    def allow_small_files_only():
        signal.signal(signal.SIGXFSZ, signal.SIG_IGN)
        resource.setrlimit(resource.RLIMIT_FSIZE, (200_000, 200_000))

    client = Client(start_app(preexec_fn=allow_small_files_only)[0])
    assert "large.csv" in client.drop("large.csv", b"1" * 300_000)["error"]
    krevelen(tmp_path, "simulate", "--compounds", "900", "-o", "river.csv")
    client.drop("river.csv", (tmp_path / "river.csv").read_bytes())
    [status] = client.settled()
    assert status["stage"] == "failed" and "river.peaks.csv" in status["message"]
    assert list((tmp_path / "home/work-1/results").glob("[!.]*")) == []


def test_cancelled_work_writes_nothing_and_quit_ends_the_program(start_app, krevelen, tmp_path):
    address, process = start_app()
    client = Client(address)
    krevelen(tmp_path, "simulate", "--compounds", "6000", "-o", "river.csv")
    drop = client.ask("open")["value"]
    for number in range(200):
        client.send("PUT", f"upload/{drop}/{number}.csv", (tmp_path / "river.csv").read_bytes())
    client.ask("take", drop=drop)
    client.ask("cancel")
    assert client.settled()[-1] == {"stage": "stopped"}
    client.ask("quit")
    assert process.wait(60) == 0
    assert list((tmp_path / "home/work-1").glob("results/99.*")) == []
