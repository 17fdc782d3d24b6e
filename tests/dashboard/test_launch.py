"""Starting the server, and whom it lets in."""

import os
import re
import socket
import subprocess
import sys
from copy import copy

import pytest
from streamlit import config

from holdshort import InputError
from holdshort_dashboard import launch

PROXY = "holdshort.example.org"

# Before it refuses an origin, Streamlit looks up this machine's addresses outside. A test must not.
START = """
from streamlit import net_util
net_util.get_internal_ip = net_util.get_external_ip = lambda: None
from holdshort.cli import main
main()
"""


@pytest.fixture(scope="module")
def port(tmp_path_factory):
    with socket.create_server(("127.0.0.1", 0)) as probe:
        free = probe.getsockname()[1]
    flags = (
        f"dashboard --no-browser --port {free} --allow-host {PROXY} --allow-host https://Second.test:8443/"
    )
    environment = {**os.environ, "HOLDSHORT_DATA": str(tmp_path_factory.mktemp("saved"))}
    command = [sys.executable, "-c", START, *flags.split()]
    with subprocess.Popen(command, env=environment, stdout=subprocess.PIPE, text=True) as server:
        try:
            assert server.stdout.readline() == f"Holdshort is running at http://127.0.0.1:{free}\n"
            handshake(free, "localhost", "http://localhost")  # it has started in full
            yield free
        finally:
            server.terminate()
        assert server.stdout.read() == "Press Ctrl-C to stop it.\n"


def handshake(port, host, origin):
    """The status of a WebSocket request with the headers that a proxy would pass on."""
    lines = [
        "GET /_stcore/stream HTTP/1.1",
        f"Host: {host}",
        f"Origin: {origin}",
        "Upgrade: websocket",
        "Connection: Upgrade",
        "Sec-WebSocket-Version: 13",
        "Sec-WebSocket-Key: AAAAAAAAAAAAAAAAAAAAAA==",
    ]
    with socket.create_connection(("127.0.0.1", port), timeout=120) as connection:
        connection.sendall("\r\n".join([*lines, "", ""]).encode())
        return int(re.match(rb"HTTP/1.1 (\d+)", connection.recv(1024))[1])


@pytest.mark.parametrize(
    ("host", "origin", "status"),
    [
        ("localhost:8501", "http://localhost:8501", 101),
        (PROXY, f"https://{PROXY}", 101),
        (PROXY, f"https://{PROXY}:8443", 101),
        ("127.0.0.1:8501", f"https://{PROXY}", 101),
        ("second.test:8443", "https://second.test:8443", 101),
        ("other.test", "https://other.test", 403),
        (f"sub.{PROXY}", f"https://sub.{PROXY}", 403),
        ("other.test", f"https://{PROXY}", 403),
        (PROXY, "https://other.test", 403),
        ("127.0.0.1:8501", "https://other.test", 403),
    ],
)
def test_a_proxys_name_is_let_in_and_no_other(port, host, origin, status):
    assert handshake(port, host, origin) == status


@pytest.mark.parametrize("text", ["", "*", "*.example.org", "a b", "https://", "a,b", "[::1", "a..b"])
def test_what_is_not_one_name_is_refused(text):
    with pytest.raises(InputError, match="one host's name"):
        launch.streamlit_settings("127.0.0.1", 8501, [text])


@pytest.mark.parametrize(
    ("text", "name"),
    [("fd00::1", "fd00::1"), ("[fd00::1]:80", "fd00::1"), ("Zürich.test.", "xn--zrich-kva.test")],
)
def test_a_name_is_taken_as_a_browser_sends_it(text, name):
    assert launch.streamlit_settings("127.0.0.1", 8501, [text])["server.allowedHosts"][-1] == name


def test_start_up_passes_only_options_that_streamlit_documents(monkeypatch):
    passed = {}
    monkeypatch.setattr("streamlit.App.run", lambda _, config: passed.update(config))
    monkeypatch.setattr(launch, "_announce", lambda *_: None)
    launch.launch(0, False)
    options = config.get_config_options()
    assert len(passed) > 10
    assert [key for key in passed if options[key].visibility != "visible" or options[key].deprecated] == []


@pytest.mark.parametrize("is_there", [True, False])
def test_the_one_undocumented_switch_is_used_only_if_it_is_there(monkeypatch, is_there):
    from holdshort_dashboard.server import app

    options = {key: copy(one) for key, one in config.get_config_options().items()}
    switch = options["runner.postScriptGC"] if is_there else options.pop("runner.postScriptGC")
    monkeypatch.setattr(config, "_config_options", options)
    app._spare_collections()
    assert switch.value is not is_there
