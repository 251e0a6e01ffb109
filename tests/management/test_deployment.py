"""The compose file's arrangement without containers, and the plain office one."""

import os
import socket
import ssl
import subprocess
from contextlib import ExitStack
from http.client import HTTPConnection, HTTPSConnection

import pytest
from ruamel.yaml import YAML

from labtests.views import home
from tests.client import Person
from tests.installation import POSTGRESQL, ROOT, free_port, need_program, wait_for
from tests.laboratory import page_text

# Loopback alone, with its own authority kept out of the system's trust store.
CADDY_OPTIONS = """{
    admin off
    skip_install_trust
    auto_https disable_redirects
    default_bind 127.0.0.1
}
"""


def answers(port):
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0


@pytest.mark.skipif(not POSTGRESQL, reason="needs DATABASE_URL to name a PostgreSQL server")
def test_two_processes_on_one_postgresql_behind_caddy(installation):
    caddy, port, folder = need_program("caddy"), free_port(), installation.folder
    caddyfile = YAML().load(ROOT / "docker-compose.yml")["configs"]["caddyfile"]["content"]
    (folder / "Caddyfile").write_text(CADDY_OPTIONS + caddyfile.replace("$$", "$"))
    installation.env |= {"SOILWEB_HTTPS": "1"}
    servers = [installation, installation.twin()]
    env = {
        "SITE": f"localhost:{port}",
        "UPSTREAMS": " ".join(f"127.0.0.1:{s.port}" for s in servers),
    }
    env |= dict.fromkeys(("HOME", "XDG_DATA_HOME", "XDG_CONFIG_HOME"), str(folder))

    with ExitStack() as stack:
        for server in servers:  # together, so that both find the database empty
            stack.callback(server.stop)
            server.launch()
        for server in servers:
            server.wait_until_up()
        test = int(installation.with_lab("print(lab.test(lab.sample(), 'water_content').pk)"))
        proxy = stack.enter_context(
            subprocess.Popen(
                [caddy, "run"], cwd=folder, env=os.environ | env, stderr=subprocess.DEVNULL
            )
        )
        stack.callback(proxy.kill)
        wait_for(lambda: answers(port) and list(folder.rglob("localhost.crt")), "Caddy")

        trust = ssl.create_default_context(cafile=next(folder.rglob("root.crt")))
        connection = HTTPSConnection("localhost", port, context=trust)
        person = Person(port, "technician", connection, Origin=f"https://localhost:{port}")
        assert person.cookies["sessionid"]["secure"]
        assert "max-age" in person.get("/").headers["Strict-Transport-Security"]
        for cell, text in (("tare", "20"), ("wet", "120")):
            assert b'"saved"' in person.send(person.weighing(test, cell, text)).body
        servers[0].stop()
        assert b'"25.0"' in person.send(person.weighing(test, "dry", "100")).body


def test_the_deployment_check_is_clean_behind_https(installation):
    said = installation.run("check", "--deploy", "--fail-level=WARNING", SOILWEB_HTTPS="1")
    assert "no issues (0 silenced)" in said


def test_an_office_reaches_the_server_by_any_name_over_plain_http(installation):
    installation.with_lab()
    # Any address but the default is taken to be the office's, and this one stays on loopback.
    installation.host = "127.0.0.2"
    installation.start("--host", installation.host)
    connection = HTTPConnection(installation.host, installation.port)
    person = Person(
        0, "technician", connection, Host="bench-pc:8000", Origin="http://bench-pc:8000"
    )
    assert person.get("/").status == 200


def test_a_fault_is_logged_and_shown_on_our_own_page(web, monkeypatch, caplog):
    monkeypatch.setattr(home, "oven_times", lambda: 1 / 0)
    web.raise_request_exception = False
    response = web.get("/")
    assert (response.status_code, "The fault has been logged" in page_text(response)) == (500, True)
    assert "default-src 'self'" in response.headers["Content-Security-Policy"]
    assert "ZeroDivisionError" in caplog.text
    assert "SOILWEB_HOSTS" in page_text(web.get("/", headers={"Host": "unknown.example"}))
