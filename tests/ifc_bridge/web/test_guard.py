"""Who may ask, and what a browser may do with the answers."""

import logging
import re
import time

import pytest

from design.model.errors import InputError
from ifc_bridge import cli
from ifc_bridge.web import server as starting
from ifc_bridge.web import tokens, uploads
from ifc_bridge.web.shapes import UPLOAD
from tests.service_stand import MODEL, code_of, runs, stand, standing, stored

__all__ = ["runs", "stand"]
FIRST, SECOND = "first-token-0123456789", "second-token-0123456789"


def bearer(token):
    return {"Authorization": f"Bearer {token}"}


def test_without_tokens_only_loopback_names_and_our_own_page_are_answered(stand):
    for host in ("127.0.0.1:8000", "LOCALHOST:9000", "[::1]:8000", "localhost"):
        assert stand.client.get("/api/jobs", headers={"Host": host, "Origin": f"http://{host}"}).status_code == 200
    hosts = ("site.example", "127.0.0.1.site.example", "localhost.site.example", "localhost:80@site.example", "")
    origins = ("http://site.example", "null", "http://127.0.0.1:1", f"{stand.url}.site.example")
    for headers in [
        *({"Host": host} for host in hosts),
        *({"Origin": origin} for origin in origins),
        {"Host": "site.example", "Origin": "http://site.example"},
        {"X-Forwarded-For": "192.0.2.1"},
    ]:
        assert code_of(stand.client.get("/", headers=headers)) == (403, "foreign")
        assert code_of(stand.post(MODEL, headers=headers)) == (403, "foreign")
    assert not stored(stand)


@pytest.mark.parametrize("host", ["0.0.0.0", "", "::", "192.0.2.1", "office.example"])
def test_any_other_address_needs_tokens_before_anything_listens(host, tmp_path, monkeypatch, capsys):
    monkeypatch.setattr(starting, "_listening", lambda *_: pytest.fail("it would have listened"))
    assert cli.main(["serve", "--host", host, "--data", str(tmp_path / "data")]) == 2
    assert "needs --tokens FILE" in capsys.readouterr().err
    assert not (tmp_path / "data").exists()


def test_one_tokens_jobs_are_invisible_to_another(tmp_path, runs):
    with standing(tmp_path, [FIRST, SECOND]) as server:
        client = server.client
        client.headers.update(bearer(FIRST) | {"Host": "office.example"})
        job = server.ended(server.submit(MODEL, [("project", ("p.toml", b""))]))["id"]
        reading = [("GET", path) for path in ("", "/files/results.json", "/files.zip", "/project")]
        assert all(client.get(f"/api/jobs/{job}{path}").status_code == 200 for _, path in reading)
        for method, path in (*reading, ("DELETE", ""), ("POST", "/cancel"), ("POST", "/again")):
            theirs, unknown = (
                client.request(method, f"/api/jobs/{own}{path}", headers=bearer(SECOND)) for own in (job, "0" * 32)
            )
            assert (theirs.status_code, theirs.text) == (404, unknown.text)
            assert code_of(client.request(method, f"/api/jobs/{job}{path}", headers=bearer(FIRST[:-1]))) == (
                401,
                "token",
            )
        assert client.get("/api/jobs", headers=bearer(SECOND)).json() == {"jobs": []}
        assert [own["id"] for own in client.get("/api/jobs").json()["jobs"]] == [job]
        assert code_of(client.get("/api/jobs", headers={"Origin": "https://site.example"})) == (403, "foreign")
        del client.headers["Authorization"]
        for answer in (server.post(MODEL), client.get("/api/form"), client.get(f"/api/jobs?token={FIRST}")):
            assert code_of(answer) == (401, "token")
        assert all(client.get(path).status_code == 200 for path in ("/", "/api/health", "/api/session"))
        assert FIRST.encode() not in (server.data / "ifc-bridge.sqlite").read_bytes()
    with standing(tmp_path) as server:
        assert server.client.get("/api/jobs").json() == {"jobs": []}


def test_a_browser_logs_in_for_a_cookie_that_is_not_the_token(tmp_path, runs):
    with standing(tmp_path, [FIRST]) as server:
        client = server.client
        assert code_of(client.post("/api/session", headers=bearer(SECOND))) == (401, "token")
        cookie = client.post("/api/session", headers=bearer(FIRST)).headers["set-cookie"]
        assert "HttpOnly" in cookie and "SameSite=strict" in cookie and FIRST not in cookie
        job = server.ended(server.submit(MODEL))["id"]
        assert client.get(f"/api/jobs/{job}", headers=bearer(FIRST)).status_code == 200
        assert code_of(client.post("/api/session")) == (401, "token")
        client.delete("/api/session")
        assert code_of(client.get(f"/api/jobs/{job}")) == (401, "token")
        behind_tls = bearer(FIRST) | {"Host": "office.example", "Origin": "https://office.example"}
        assert "Secure" in client.post("/api/session", headers=behind_tls).headers["set-cookie"]


def test_a_cookie_outlasts_a_restart_but_not_its_token_or_its_time(monkeypatch):
    before = tokens.Tokens([FIRST, SECOND])
    owner = before.owner(f"bearer {SECOND}", None)
    cookie = before.cookie(owner)
    assert tokens.Tokens([SECOND]).owner(None, cookie) == owner
    assert tokens.Tokens([FIRST]).owner(None, cookie) is None
    assert before.owner(None, "9" + cookie) is None
    later = time.time() + tokens.LOGIN_SECONDS + 1
    monkeypatch.setattr(tokens.time, "time", lambda: later)
    assert before.owner(None, cookie) is None


def test_a_file_of_tokens_may_have_comments_and_no_error_quotes_one(tmp_path):
    path = tmp_path / "tokens.txt"
    path.write_text(f"# office\r\n{FIRST}  # structures\r\n\r\n{SECOND}\r\n", encoding="utf-16")
    assert tokens.read_tokens(path) == [FIRST, SECOND]
    for text, words in ((f"{FIRST}\nsecret", "line 2"), ("# none", "holds no token")):
        path.write_text(text)
        with pytest.raises(InputError, match=words) as raised:
            tokens.read_tokens(path)
        assert "secret\n" not in str(raised.value) and FIRST not in str(raised.value)
    with pytest.raises(InputError) as raised:
        tokens.read_tokens(tmp_path / FIRST)
    assert FIRST not in str(raised.value)


def test_served_files_are_sandboxed_and_only_the_report_opens(stand):
    job = stand.ended(stand.submit(MODEL))["id"]
    for name, shown in (
        ("files/report.html", "inline"),
        ("files/drawings/1.dxf", "attachment"),
        ("files.zip", "attachment"),
    ):
        headers = stand.client.get(f"/api/jobs/{job}/{name}").headers
        policy = headers["content-security-policy"]
        assert policy.startswith("sandbox") and "allow-same-origin" not in policy and "default-src 'none'" in policy
        assert ("allow-scripts" in policy) == (shown == "inline")
        assert headers["content-disposition"].startswith(shown)
        assert (headers["x-content-type-options"], headers["cache-control"]) == ("nosniff", "no-store")


def test_in_a_browser_the_reports_script_runs_and_reaches_nothing(tmp_path, runs, page):
    with standing(tmp_path, [FIRST]) as server:
        server.client.headers.update(bearer(FIRST))
        job = server.ended(server.submit(MODEL))["id"]
        page.request.post(f"{server.url}/api/session", headers=bearer(FIRST))
        page.goto(f"{server.url}/api/jobs/{job}/files/report.html")
        assert (page.title(), page.evaluate("origin"), page.faults) == ("drawn", "null", [])
        delete = "job => fetch(`/api/jobs/${job}`, {method: 'DELETE', credentials: 'include'}).catch(() => 'stopped')"
        assert page.evaluate(delete, job) == "stopped"
        assert server.job(job)["state"] == "done"
        page.close()
        page.faults.clear()


def test_a_defect_is_logged_by_its_place_and_not_by_its_message(stand, monkeypatch, caplog):
    def broken(name, suffixes):
        raise KeyError(name)

    monkeypatch.setattr(uploads, "safe_name", broken)
    with caplog.at_level(logging.INFO, "ifc_bridge.web"):
        answer = stand.post(("Embassy.ifc", b"x"))
    assert code_of(answer) == (500, "defect")
    assert "POST /api/jobs: KeyError at test_guard.py" in caplog.text
    assert "Embassy" not in caplog.text + answer.text


def test_the_docs_show_the_promised_routes_and_load_nothing(stand):
    paths = stand.client.get("/api/openapi.json").json()["paths"]
    routes = {f"{method.upper()} {path}" for path, methods in paths.items() for method in methods}
    assert routes == {
        "POST /api/jobs", "GET /api/jobs", "GET /api/jobs/{id}", "DELETE /api/jobs/{id}",
        "GET /api/jobs/{id}/files/{name}", "GET /api/jobs/{id}/files.zip", "GET /api/health",
    }  # fmt: skip
    page = stand.client.get("/api/docs").text
    assert all(f"<h3>{route}</h3>" in page for route in routes)
    assert not re.search(r"<script|src=|url\(|//", page)
    assert set(UPLOAD["content"]["multipart/form-data"]["schema"]["properties"]) == {*uploads.FILES, *uploads.FIELDS}
