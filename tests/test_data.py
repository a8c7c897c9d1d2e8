"""The data sets, and downloads from a server on loopback."""

import hashlib
import http.server
import threading

import platformdirs
import pytest

from gradcp import datasets, downloads

CONTENT = b"1.5\n2.5\n" * 500


class Handler(http.server.BaseHTTPRequestHandler):
    def do_GET(self):
        self.server.requests.append(self.path)
        if self.path == "/gone":
            self.send_error(404)
            return
        self.send_response(200)
        self.send_header("Content-Length", str(len(CONTENT)))
        self.end_headers()
        bodies = {"/good": CONTENT, "/cut": CONTENT[:100], "/altered": CONTENT[::-1]}
        self.wfile.write(bodies[self.path])

    def log_message(self, *args):
        pass


@pytest.fixture
def serve(tmp_path, monkeypatch):
    """Point the EEG's entry at paths on a local server, with an empty cache."""
    server = http.server.HTTPServer(("127.0.0.1", 0), Handler)
    server.requests = []
    threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
    monkeypatch.delenv("GRADCP_DATA", raising=False)
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    monkeypatch.setattr(platformdirs, "user_cache_path", lambda name: tmp_path / "cache")

    def register(*paths):
        urls = [f"http://127.0.0.1:{server.server_port}{path}" for path in paths]
        entry = {"file": "eeg.csv", "sha256": hashlib.sha256(CONTENT).hexdigest(), "urls": urls}
        monkeypatch.setattr(downloads, "registry", lambda: {"eeg": entry})
        return server.requests

    yield register
    server.shutdown()
    server.server_close()


def test_download_falls_back_and_is_then_cached(serve):
    requests = serve("/gone", "/good")
    assert downloads.main() == 0
    eeg = datasets.load("eeg")
    assert (len(eeg), eeg.iloc[1], eeg.index[64]) == (1000, 2.5, 1.0)
    assert requests == ["/gone", "/good"]


@pytest.mark.parametrize("path", ["/gone", "/cut", "/altered"])
def test_bad_download_leaves_nothing_and_says_what_to_do(serve, tmp_path, path):
    serve(path)
    with pytest.raises(OSError, match="Could not download.*by hand.*GRADCP_DATA"):
        datasets.load("eeg", download=True)
    assert downloads.main() == 1
    assert not [file for file in tmp_path.rglob("*") if file.is_file()]


def test_nothing_is_fetched_unasked(serve):
    requests = serve("/good")
    with pytest.raises(FileNotFoundError, match="make data"):
        datasets.load("eeg")
    assert not requests


def test_file_supplied_by_hand_comes_first_and_is_checked(serve, tmp_path, monkeypatch):
    requests = serve("/good")
    monkeypatch.setenv("GRADCP_DATA", str(tmp_path))
    (tmp_path / "eeg.csv").write_bytes(CONTENT)
    assert len(datasets.load("eeg", download=True)) == 1000
    (tmp_path / "eeg.csv").write_bytes(CONTENT[:-4])
    with pytest.raises(ValueError, match="damaged"):
        datasets.load("eeg", download=True)
    assert not requests


@pytest.mark.parametrize(
    "name, length, first, last",
    [
        ("hadcrut5", 173, "1850", "2022"),
        ("sp500", 5031, "1999-01-04", "2018-12-31"),
        ("gdp", 203, "1959Q1", "2009Q3"),
        ("nile", 100, "1871", "1970"),
    ],
)
def test_offline_series_are_whole(name, length, first, last):
    x = datasets.load(name)
    assert (x.count(), *x.index.astype(str)[[0, -1]]) == (length, first, last)
