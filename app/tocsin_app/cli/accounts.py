"""Accounts, from the server's shell: the way back in when nobody can sign in."""

import sys
from typing import TYPE_CHECKING, Annotated

import typer

from tocsin_app.cli.command import command

if TYPE_CHECKING:
    from tocsin_app.server.accounts.accounts import Accounts

accounts = typer.Typer(help="List, add and reset the server's accounts.", no_args_is_help=True)
Name = Annotated[str, typer.Argument(help="The account's name.")]


@accounts.command("list")
@command
def list_accounts() -> None:
    """List the accounts and their roles."""
    for account in _accounts().listed():
        typer.echo(f"{account.name}\t{account.role}")


@accounts.command()
@command
def add(
    name: Name,
    role: Annotated[str, typer.Option(help="viewer, analyst or administrator.")] = "viewer",
    proxy: Annotated[
        bool, typer.Option("--proxy", help="No password: the proxy signs this person in.")
    ] = False,
) -> None:
    """Add an account. Asks for the password, or reads it from a pipe."""
    account = _accounts().add(name, role, None if proxy else _password())
    typer.echo(f"Added {account.name}, {account.role}.")


@accounts.command()
@command
def reset(name: Name) -> None:
    """Set a new password, sign the account out everywhere and revoke its tokens."""
    _accounts().set_password(name, _password())
    typer.echo(f"{name} has a new password, is signed out, and has no tokens.")


def _password() -> str:
    # Never a flag, which other users could see in the list of processes.
    if not sys.stdin.isatty():
        return sys.stdin.readline().rstrip("\r\n")
    return str(typer.prompt("Password", hide_input=True, confirmation_prompt=True))


def _accounts() -> "Accounts":
    from tocsin_app.server.accounts.accounts import Accounts
    from tocsin_app.store.database import Database

    return Accounts(Database())
