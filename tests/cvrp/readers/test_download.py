import hashlib
import http.server
import threading

import pytest
from driving import INPUTS, clq, refusal

from clquatre_cli.cvrp.model.catalogue import Known
from clquatre_cli.cvrp.readers import lookup

CONTENT = (INPUTS / "clean.vrp").read_bytes()
COMMAND = ("cvrp", "A-n8-k3.vrp", "--budget", 100, "--no-refine")


class Mirror(http.server.BaseHTTPRequestHandler):
    def do_GET(self):
        fault = self.server.fault
        self.send_response(
            200 if fault != "404" and self.path == "/A/Instances/A-n8-k3.vrp" else 404
        )
        self.send_header("Content-Length", len(CONTENT))
        self.end_headers()
        self.wfile.write({"cut": CONTENT[:50], "checksum": CONTENT.lower()}.get(fault, CONTENT))

    def log_message(self, *_):
        pass


@pytest.fixture
def mirror(monkeypatch, tmp_path, empty_folder):
    known = Known("A-n8-k3", 3, "nearest", 537, "", hashlib.sha256(CONTENT).hexdigest())
    monkeypatch.setattr(lookup, "catalogue", lambda: {"a-n8-k3": known})
    monkeypatch.setattr(lookup, "cache_folder", lambda: tmp_path / "cache")
    with http.server.HTTPServer(("127.0.0.1", 0), Mirror) as server:
        server.fault = None
        monkeypatch.setenv("CLQ_INSTANCE_URL", f"http://127.0.0.1:{server.server_port}")
        threading.Thread(target=server.serve_forever, args=(0.01,)).start()
        yield server
        server.shutdown()


@pytest.mark.parametrize(
    ("fault", "cause"), [("404", "answered 404"), ("cut", "cut"), ("checksum", "checksum")]
)
def test_a_failed_download_leaves_nothing_and_a_good_one_is_cached(mirror, tmp_path, fault, cause):
    mirror.fault = fault
    assert cause in clq(*COMMAND, status=1).stderr.splitlines()[-1]
    assert not list((tmp_path / "cache" / "instances").iterdir())
    mirror.fault = None
    assert "Downloading" in clq(*COMMAND).stderr
    mirror.fault = "404"
    assert "Downloading" not in clq(*COMMAND).stderr


def test_without_a_network_it_says_where_to_put_the_file(mirror):
    mirror.shutdown()
    mirror.server_close()
    assert "CLQ_INSTANCES" in clq(*COMMAND, status=1).stderr


def test_a_misspelt_name_gets_a_suggestion():
    assert "A-n32-k5" in refusal("cvrp", "A-n32k5")
