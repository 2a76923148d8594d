"""Who is let in, what browsers are told, and what the log keeps."""

import logging
import re
from urllib.parse import urlsplit

import pytest

from htgs.store import guesses
from htgs.web.app import create_app
from htgs.web.hosting import current_owner, current_store
from htgs.web.hosting.logs import PrivateFormatter
from htgs.web.hosting.settings import HostSettings
from tests.hosting.support import ANN, question

PASSWORD = "pumped störage"


@pytest.fixture
def serve(make_host):
    def server_with(**settings):
        server = create_app(make_host(**settings)).server
        server.add_url_rule("/test/owner", "owner", lambda: {"owner": current_owner()})
        server.add_url_rule("/test/<run_id>", "name", lambda run_id: current_store().get(run_id).name)
        return server

    return server_with


def sign_in(client, password=PASSWORD, address="/sign-in", **headers):
    return client.post(address, data={"password": password}, headers=headers)


def test_every_route_but_the_health_check_needs_the_sign_in(serve):
    server = serve(HTGS_PASSWORD=PASSWORD)
    client, answered = server.test_client(), set()
    for rule in server.url_map.iter_rules():
        for method in rule.methods:
            response = client.open(re.sub("<[^>]*>", "x", rule.rule), method=method)
            if response.status_code != 401 and not (response.location or "").startswith("/sign-in?"):
                answered.add(rule.rule)
    assert answered == {"/healthz", "/sign-in"}
    assert client.get("/_dash-layout").status_code == 401
    sign_in(client)
    assert client.get("/_dash-layout").status_code == 200


def test_a_link_survives_the_sign_in_and_a_wrong_password(serve):
    client = serve(HTGS_PASSWORD=PASSWORD).test_client()
    link = "/compare?runs=abc,def&x=%26"
    form = client.get(link).location
    wrong = sign_in(client, "pumped storage", form)
    assert wrong.status_code == 401 and "not the password" in wrong.text
    assert sign_in(client, address=form).location == link


def test_the_sign_in_leads_only_to_this_site(serve):
    client = serve(HTGS_PASSWORD=PASSWORD).test_client()
    for target in ("https://example.org", "//example.org", "/%5Cexample.org", "/%09/example.org", "/%0d%0aX:1", ""):
        assert sign_in(client, address=f"/sign-in?next={target}").location == "/"


def test_a_sign_in_outlasts_a_restart_but_not_a_new_password_or_key(serve):
    client = serve(HTGS_PASSWORD=PASSWORD).test_client()
    sign_in(client)
    cookie = client.get_cookie("htgs_pass").value

    def admitted(value, **settings):
        later = serve(**{"HTGS_PASSWORD": PASSWORD, **settings}).test_client()
        later.set_cookie("htgs_pass", value)
        return later.get("/").status_code == 200

    assert admitted(cookie)
    assert not admitted(cookie, HTGS_PASSWORD="another")
    assert not admitted(cookie, HTGS_SECRET_KEY="a key of the operator's own")
    assert not admitted(cookie[:-4])


def test_guesses_are_limited_across_servers_whatever_address_they_claim(serve):
    servers = [serve(HTGS_PASSWORD=PASSWORD) for _ in range(2)]
    for attempt in range(guesses.MOST_FROM_ONE):
        claimed = {"X-Forwarded-For": f"192.0.2.{attempt}"}
        assert sign_in(servers[attempt % 2].test_client(), "wrong", **claimed).status_code == 401
    refused = sign_in(servers[0].test_client())
    assert refused.status_code == 429 and int(refused.headers["Retry-After"]) > 0
    assert "Set-Cookie" not in refused.headers


def test_behind_a_proxy_one_persons_guesses_do_not_lock_out_another(serve):
    client = serve(HTGS_PASSWORD=PASSWORD, HTGS_PROXIES="1").test_client()
    for attempt in range(guesses.MOST_FROM_ONE):
        sign_in(client, "wrong", **{"X-Forwarded-For": f"192.0.2.{attempt}, 2001:db8::{attempt}"})
    assert sign_in(client, **{"X-Forwarded-For": "2001:db8::ff"}).status_code == 429
    assert sign_in(client, **{"X-Forwarded-For": "192.0.2.1"}).status_code == 303


def test_on_fly_the_apps_own_address_is_not_taken_for_the_visitors(serve):
    client = serve(HTGS_PASSWORD=PASSWORD, FLY_APP_NAME="htgs").test_client()
    for _ in range(guesses.MOST_FROM_ONE):
        sign_in(client, "wrong", **{"X-Forwarded-For": "192.0.2.1, 198.51.100.9"})
    assert sign_in(client, **{"X-Forwarded-For": "192.0.2.1, 198.51.100.9"}).status_code == 429
    assert sign_in(client, **{"X-Forwarded-For": "192.0.2.2, 198.51.100.9"}).status_code == 303


def named(name):
    return {"X-Forwarded-Email": name}


@pytest.mark.parametrize("password", ["", PASSWORD])
def test_without_the_proxys_header_only_the_health_check_answers(serve, password):
    server = serve(HTGS_USER_HEADER="X-Forwarded-Email", HTGS_PASSWORD=password)
    client, answered = server.test_client(), set()
    for rule in server.url_map.iter_rules():
        for method in rule.methods:
            if client.open(re.sub("<[^>]*>", "x", rule.rule), method=method).status_code != 401:
                answered.add(rule.rule)
    assert answered == {"/healthz"}
    for unusable in (" ", "bob@grid.example,ann@grid.example", "x" * 255, "a\tb"):
        assert client.get("/", headers=named(unusable)).status_code == 401
    assert client.get("/", headers=named("ann@grid.example")).status_code == (302 if password else 200)


def test_a_person_is_one_owner_in_any_browser_and_takes_over_that_browsers_runs(serve, make_host, database_url):
    store, before = make_host(DATABASE_URL=database_url).store, serve(DATABASE_URL=database_url).test_client()
    before.get("/")
    browser = before.get("/test/owner").json["owner"]
    assert before.get("/test/owner", headers=named("ann@grid.example")).json["owner"] == browser
    run_id = store.add(browser, question())

    server = serve(HTGS_USER_HEADER="X-Forwarded-Email", DATABASE_URL=database_url)
    desk, phone = server.test_client(), server.test_client()
    desk.set_cookie("htgs_owner", before.get_cookie("htgs_owner").value)
    name = f"Zoë.{'long' * 20}@grid.example"
    zoe = desk.get("/test/owner", headers=named(name.encode().decode("latin-1"))).json["owner"]
    assert zoe.endswith(name.lower()) and desk.get_cookie("htgs_owner") is None
    assert phone.get("/test/owner", headers=named(name.upper().encode().decode("latin-1"))).json["owner"] == zoe
    assert desk.get("/test/owner", headers=named("bob@grid.example")).json["owner"] != zoe
    assert [entry.id for entry in store.entries(zoe)] == [run_id] and store.entries(browser) == []


def test_only_recent_wrong_guesses_count(database, monkeypatch):
    monkeypatch.setattr(guesses, "MOST_FROM_ALL", 3)
    for _ in range(5):
        assert guesses.count_guess(database, "office") == 0
        guesses.take_back_guess(database, "office")
    assert [guesses.count_guess(database, source) > 0 for source in "abcd"] == [False, False, False, True]
    later = database.now() + guesses.WINDOW_S
    monkeypatch.setattr(database, "now", lambda: later)
    assert guesses.count_guess(database, "d") == 0


def test_each_browser_is_one_owner_whose_token_the_database_never_sees(serve):
    server = serve()
    ann, bob = server.test_client(), server.test_client()
    ann.get("/")
    token, owner = ann.get_cookie("htgs_owner").value, ann.get("/test/owner").json
    ann.get("/runs")
    assert ann.get("/test/owner").json == owner != bob.get("/test/owner").json
    assert token not in owner["owner"]
    bob.set_cookie("htgs_owner", owner["owner"])
    assert bob.get("/test/owner").json != owner


@pytest.mark.parametrize("seen_prefix", ["", "/planning"], ids=["stripped", "kept"])
def test_behind_a_tls_proxy_under_a_prefix(serve, seen_prefix):
    client = serve(HTGS_PASSWORD=PASSWORD, HTGS_PATH_PREFIX="planning/").test_client(use_cookies=False)
    tls = {"X-Forwarded-Proto": "https"}
    form = client.get(f"{seen_prefix}/s/abc", headers=tls).location
    assert urlsplit(form)[:3] == ("", "", "/planning/sign-in")
    signed_in = sign_in(client, address=seen_prefix + form.removeprefix("/planning"), **tls)
    assert signed_in.location == "/planning/s/abc"
    page = client.get(f"{seen_prefix}/s/abc", headers=tls | {"Cookie": signed_in.headers["Set-Cookie"].split(";")[0]})
    for response in (signed_in, page):
        assert {"Secure", "HttpOnly", "SameSite=Lax", "Path=/planning"} <= set(
            response.headers["Set-Cookie"].split("; ")
        )
    addresses = re.findall(r'(?:src|href)="([^"]*)"', page.text)
    assert addresses and all(address.startswith("/planning/") for address in addresses)


def test_pages_keep_links_private_and_run_no_foreign_script(serve):
    page = serve().test_client().get("/s/abc")
    policy = dict(rule.split(" ", 1) for rule in page.headers["Content-Security-Policy"].split("; "))
    assert policy["default-src"] == "'self'" and policy["frame-ancestors"] == "'none'"
    assert all(source == "'self'" or source.startswith("'sha256-") for source in policy["script-src"].split())
    assert (page.headers["Referrer-Policy"], page.headers["Cache-Control"]) == ("no-referrer", "no-store")
    assert "Secure" not in page.headers["Set-Cookie"]


def test_requests_from_other_sites_and_oversized_ones_are_refused(serve):
    server = serve()
    server.config["MAX_CONTENT_LENGTH"] //= 1000
    post = server.test_client().post
    assert post("/_dash-update-component", json={}, headers={"Sec-Fetch-Site": "cross-site"}).status_code == 403
    assert post("/_dash-update-component", json="x" * server.config["MAX_CONTENT_LENGTH"]).status_code == 413


def test_requests_that_no_page_of_this_version_sends_are_refused(serve):
    client = serve().test_client()
    for body in ({}, [], "x", {"output": ["x"]}, {"output": "gone.children"}):
        refused = client.post("/_dash-update-component", json=body)
        assert refused.status_code == 400 and "Reload" in refused.text
    assert client.get("/_dash-component-suites/dash/gone.js").status_code == 404


def test_a_refusal_that_no_page_catches_is_a_sentence(serve, host):
    client = serve().test_client()
    assert client.get(f"/test/{host.store.add(ANN, question())}").text == "Storage pays"
    unknown = client.get("/test/abc")
    assert unknown.status_code == 404 and "no such run" in unknown.text


def test_the_log_hides_run_ids_and_secrets_even_in_a_traceback(host):
    run_id = host.store.add(ANN, question())
    given = {"HTGS_PASSWORD": PASSWORD, "HTGS_SECRET_KEY": "k3y", "DATABASE_URL": "postgres://ann:p%40ss@db/x"}
    error = ValueError(f"/compare?runs={run_id}%2C{run_id} {PASSWORD} k3y p@ss redis://:other@cache/0")
    record = logging.makeLogRecord({"msg": "GET /s/%s", "args": (run_id,), "exc_info": (ValueError, error, None)})
    line = PrivateFormatter(HostSettings.from_environment(given)).format(record)
    assert "GET /s/[hidden]" in line and "ValueError" in line
    assert not any(secret in line for secret in (run_id, PASSWORD, "k3y", "p@ss", "other"))
