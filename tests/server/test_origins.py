import pytest

from tests.server.people import PAGE, is_let_in, peer, sign_in
from tocsin import InputError
from tocsin_app.config import Config

PROXY, ELSEWHERE = "192.0.2.1", "192.0.2.99"  # only ever written into a test client's request


def test_on_loopback_only_this_computer_and_this_site_are_served(site):
    client = site.start(mode="local")
    for host in ("localhost:8050", "127.0.0.1:8050", "[::1]:8050", "[::1]"):
        assert is_let_in(client, headers={"Host": host, "Origin": f"http://{host}"})
    for headers in (
        {"Host": "other.example"},
        {"Host": "localhost.other.example:8050"},
        {"Origin": "http://other.example"},
        {"Origin": "http://localhost:9999"},
        {"Origin": "null"},
        {"Sec-Fetch-Site": "cross-site"},
        {"Sec-Fetch-Site": "same-site"},
        {"Sec-Fetch-Site": "cross-site", "Sec-Fetch-Dest": "iframe"},
        {"X-Forwarded-For": "127.0.0.1"},
    ):
        assert not is_let_in(client, headers=headers), headers
    assert not is_let_in(client, **peer(ELSEWHERE))


def test_another_site_may_link_here_but_not_post_a_form(site):
    client = site.start()
    visit = {"Sec-Fetch-Site": "cross-site", "Sec-Fetch-Dest": "document"}
    assert client.get("/sign-in", headers=visit).status_code == 200
    assert sign_in(client, "viewer", headers=visit).status_code == 403


def test_allowed_hosts_keep_others_out(site):
    client = site.start(allowed_hosts="Tocsin.example, b.example")
    hosts = {"tocsin.example:443": 200, "localhost": 200, "other.example": 400}
    assert {h: client.get("/healthz", headers={"Host": h}).status_code for h in hosts} == hosts


def test_only_the_trusted_proxy_signs_people_in(site):
    client = site.start(trusted_proxies=f"{PROXY}/32", user_header="X-User")
    assert is_let_in(client, headers={"X-User": "Viewer"}, **peer(PROXY))
    assert not is_let_in(client, **peer(PROXY))
    assert not is_let_in(client, headers={"X-User": "nobody"}, **peer(PROXY))
    claim = {"X-User": "viewer", "X-Forwarded-For": PROXY}
    assert not is_let_in(client, headers=claim, **peer(ELSEWHERE))
    left_behind = site.signed_in("administrator")
    assert left_behind.get("/accounts", headers=claim, **peer(PROXY)).status_code == 403


def test_cookies_are_secure_behind_the_proxy_s_tls(site):
    client = site.start(trusted_proxies=PROXY)
    answer = sign_in(client, "viewer", headers={"X-Forwarded-Proto": "https"}, **peer(PROXY))
    cookies = answer.headers.getlist("Set-Cookie")
    assert len(cookies) == 2
    assert all(flag in each for each in cookies for flag in ("Secure", "HttpOnly", "SameSite=Lax"))


def test_every_address_carries_the_prefix(site):
    client = site.start(url_prefix="/watch/")
    form = client.get("/watch/data", headers=PAGE).location
    assert form == "/watch/sign-in?next=%2Fdata"
    assert 'href="/watch/assets/access.css"' in client.get(form).text
    assert sign_in(client, "viewer", path=form).location == "/watch/data"
    assert 'src="/watch/_dash-component-suites/' in client.get("/watch/data").text
    assert client.get("/watch").location.endswith("/watch/")
    assert client.get("/healthz").json == {"status": "ok"}


@pytest.mark.parametrize(
    ("host", "settings", "mode"),
    [
        ("127.0.0.1", {}, "local"),
        ("::1", {}, "local"),
        ("0.0.0.0", {}, "accounts"),
        ("", {}, "accounts"),
        ("127.0.0.1", {"mode": "accounts"}, "accounts"),
        ("127.0.0.1", {"trusted_proxies": "127.0.0.1"}, "accounts"),
        ("0.0.0.0", {"mode": "demo"}, "demo"),
    ],
)
def test_the_mode_follows_the_address(host, settings, mode):
    assert Config(**settings).listening_on(host).mode == mode


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("TOCSIN_MODE", "open"),
        ("TOCSIN_URL_PREFIX", "watch"),
        ("TOCSIN_ALLOWED_HOSTS", "https://a.example"),
        ("TOCSIN_TRUSTED_PROXIES", "nginx"),
        ("TOCSIN_USER_HEADER", "X-User"),
        ("TOCSIN_UPLOAD_MB", "0"),
    ],
)
def test_a_bad_setting_is_named(monkeypatch, name, value):
    monkeypatch.setenv(name, value)
    with pytest.raises(InputError, match=name):
        Config.load()
