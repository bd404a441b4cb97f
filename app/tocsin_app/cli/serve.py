from typing import Annotated

import typer

from tocsin_app.cli.command import BAD_INPUT


def serve(
    host: Annotated[str, typer.Option(help="The address to listen on.")] = "127.0.0.1",
    port: Annotated[int, typer.Option(help="The port to listen on.", min=0, max=65535)] = 8050,
    open_browser: Annotated[bool, typer.Option("--open", help="Open it in a browser.")] = False,
) -> None:
    """Serve the dashboard. On any address but loopback it asks everybody to sign in."""
    from tocsin import InputError
    from tocsin_app.server import app

    try:
        app.serve(host, port, open_browser)
    except InputError as error:
        typer.echo(str(error), err=True)
        raise typer.Exit(BAD_INPUT) from None
    except OSError as error:
        typer.echo(
            f"Cannot serve on {host}:{port}: {error.strerror or error}. "
            "Choose another address with `tocsin serve --host HOST --port PORT`.",
            err=True,
        )
        raise typer.Exit(BAD_INPUT) from None
