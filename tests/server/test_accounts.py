import re
import time
from datetime import timedelta

import pytest
from itsdangerous import TimestampSigner
from typer.testing import CliRunner

from tests.server.people import PASSWORD, is_let_in, peer, sign_in
from tocsin import InputError
from tocsin_app.cli.accounts import accounts as commands
from tocsin_app.config import Config
from tocsin_app.server.accounts import throttle
from tocsin_app.server.app import announce_set_up
from tocsin_app.store.database import now

OTHER = "another long password"


def test_the_printed_link_creates_one_administrator(empty_site, capsys):
    client = empty_site.start()
    announce_set_up(Config(), "http://localhost")
    link = re.search(r"/set-up\S+", capsys.readouterr().out)[0]
    form = {"name": "Ana", "password": PASSWORD, "again": PASSWORD}
    for wrong in ("/set-up", "/set-up?key=é", link[:-1]):
        assert client.post(wrong, data=form).status_code == 403
    assert "differ" in client.post(link, data=form | {"again": OTHER}).text
    assert "too short" in client.post(link, data=form | {"password": "x", "again": "x"}).text
    assert not is_let_in(client)
    assert client.post(link, data=form).status_code == 303
    assert client.get("/accounts").status_code == 200
    assert client.post(link, data=form | {"name": "Ben"}).status_code == 403
    assert [account.name for account in empty_site.accounts.listed()] == ["Ana"]
    announce_set_up(Config(), "http://localhost")
    assert capsys.readouterr().out == ""


def test_the_store_holds_no_password_and_no_token(site):
    token = site.bearer("analyst")["Authorization"].split()[1]
    stored = str(site.dump())
    assert "$argon2id$" in stored
    assert PASSWORD not in stored
    assert token not in stored


def test_wrong_passwords_are_throttled_for_a_while(site, monkeypatch):
    client = site.start()
    tries = [sign_in(client, "viewer", OTHER).status_code for _ in range(6)]
    assert tries == [422] * 5 + [429]
    assert sign_in(client, " VIEWER").status_code == 429
    assert not is_let_in(client)
    assert sign_in(client, "viewer", **peer("192.0.2.7")).status_code == 303
    monkeypatch.setattr(throttle, "now", lambda: now() + timedelta(minutes=16))
    assert sign_in(client, "viewer").status_code == 303


@pytest.mark.parametrize(
    "guesses",
    [
        [(f"name {n}", "one address") for n in range(throttle.PER_ADDRESS + 1)],
        [("one name", f"address {n}") for n in range(throttle.PER_NAME + 1)],
    ],
)
def test_spreading_guesses_is_throttled_too(site, guesses):
    for guess in guesses[:-1]:
        throttle.throttled(site.database, *guess, lambda: None)
    with pytest.raises(throttle.ThrottledError):
        throttle.throttled(site.database, *guesses[-1], lambda: None)


def test_signing_in_leads_to_no_other_site(site):
    client = site.start()
    for target in ("//other.example", "/%5Cother.example", "https://other.example", "/%09/other"):
        assert sign_in(client, "viewer", path=f"/sign-in?next={target}").location == "/"


def test_a_session_survives_a_restart_but_not_signing_out_or_a_day(site, monkeypatch):
    site.start()
    client, copy = site.signed_in("viewer"), site.start()
    copy.set_cookie("tocsin_session", client.get_cookie("tocsin_session").value)
    assert is_let_in(copy)
    with monkeypatch.context() as patch:
        patch.setattr(TimestampSigner, "get_timestamp", lambda _: int(time.time()) + 86_400)
        assert not is_let_in(copy)
    client.post("/sign-out")
    assert not is_let_in(copy)


def test_changing_a_password_needs_the_old_one_and_ends_other_sessions(site):
    site.start()
    here, there = site.signed_in("viewer"), site.signed_in("viewer")
    form = {"action": "password", "password": OTHER, "again": OTHER}
    assert here.post("/account", data=form | {"current": OTHER}).status_code == 422
    assert here.post("/account", data=form | {"current": PASSWORD}).status_code == 200
    assert (is_let_in(here), is_let_in(there)) == (True, False)
    assert sign_in(there, "viewer", OTHER).status_code == 303


def test_a_token_works_until_its_owner_revokes_it(site):
    script, owner = site.start(), site.signed_in("analyst")
    page = owner.post("/account", data={"action": "create", "name": "<b>cron</b>"}).text
    assert "<b>cron</b>" not in page
    token = re.search(r'id="new-token">([^<]+)', page)[1]
    bearer = {"Authorization": f"Bearer {token}"}
    assert token not in owner.get("/account").text
    assert script.put("/upload", data=b"x", headers=bearer).status_code == 201
    assert script.put("/upload", data=b"x", headers=site.bearer("viewer")).status_code == 403
    assert script.get("/account", headers=bearer).status_code == 403
    revoke = {"action": "revoke", "token": "1"}
    assert site.signed_in("viewer").post("/account", data=revoke).status_code == 422
    assert is_let_in(script, headers=bearer)
    owner.post("/account", data=revoke)
    assert not is_let_in(script, headers=bearer)


def test_the_administrator_s_changes_take_effect_at_once(site):
    script, administrator = site.start(), site.signed_in("administrator")

    def change(action, **form):
        answer = administrator.post("/accounts", data={"action": action, "name": "Ben", **form})
        assert answer.status_code == 200

    change("add", role="analyst", password=PASSWORD)
    ben, bearer = site.signed_in("ben"), site.bearer("Ben")
    assert ben.put("/upload", data=b"x").status_code == 201
    change("role", role="viewer")
    assert ben.put("/upload", data=b"x").status_code == 403
    change("reset", password=PASSWORD)
    assert (is_let_in(ben), is_let_in(script, headers=bearer)) == (False, False)
    ben = site.signed_in("Ben")
    change("remove")
    assert not is_let_in(ben)


def test_the_last_administrator_stays(site):
    with pytest.raises(InputError, match="only administrator"):
        site.accounts.remove("administrator")
    with pytest.raises(InputError, match="only administrator"):
        site.accounts.set_role("administrator", "viewer")


def test_accounts_from_the_shell(site):
    def run(*words, password=OTHER):
        return CliRunner().invoke(commands, words, input=f"{password}\n")

    assert run("add", "Ben", "--role", "analyst").exit_code == 0
    assert run("add", "Cy", "--proxy").exit_code == 0
    assert "Ben\tanalyst\nCy\tviewer\n" in run("list").stdout
    assert site.accounts.check("Cy", "") is None
    assert run("reset", "viewer").exit_code == 0
    assert site.accounts.check("viewer", OTHER).role == "viewer"
    for bad in (["add", "BEN"], ["add", "<b>"], ["add", "Di", "--role", "boss"], ["reset", "Di"]):
        assert run(*bad).exit_code == 2
