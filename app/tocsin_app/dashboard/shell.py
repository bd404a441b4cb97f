"""The frame around every page: header, side panel, progress, and the browser's stores."""

import dash_mantine_components as dmc
from dash import dcc, html
from dash.development.base_component import Component

from tocsin_app import theme
from tocsin_app.dashboard import ids
from tocsin_app.dashboard.access import current_account, link
from tocsin_app.dashboard.panel.layout import panel
from tocsin_app.dashboard.widgets.components import aria, button, icon

# Dash says nothing when a sign-in has run out. Loading the page again leads to the sign-in form.
ON_SIGNED_OUT = """{
  const send = window.fetch;
  window.fetch = async (...request) => {
    const response = await send(...request);
    if (response.status === 401) location.reload();
    return response;
  };
}"""


def index() -> str:
    return f"""<!DOCTYPE html>
<html lang="en">
<head>
{{%metas%}}
<title>{{%title%}}</title>
<link rel="icon" type="image/svg+xml" href="{link("/assets/icons/logo.svg")}">
<style>{theme.css_variables()}</style>
{{%css%}}
</head>
<body>
<noscript>The Tocsin dashboard needs JavaScript.</noscript>
{{%app_entry%}}
<script>{ON_SIGNED_OUT}</script>
{{%config%}}
{{%scripts%}}
{{%renderer%}}
</body>
</html>"""


def layout() -> Component:
    # A graph in the first layout makes the browser fetch its code while the analysis is on its way.
    opening = html.Div(dcc.Graph(), hidden=True)
    main = html.Main([_progress(), _cancelled(), html.Div(opening, id=ids.PAGE)], id=ids.MAIN)
    provider: Component = dmc.MantineProvider(
        [
            dcc.Location(id=ids.URL, refresh="callback-nav"),
            dcc.Store(id=ids.SELECTION, storage_type="session"),
            dcc.Interval(id=ids.POLL, interval=30, max_intervals=0),
            dcc.Store(id=ids.REGION),
            dcc.Store(id=ids.MAP_FILE),
            dcc.Download(id=ids.DOWNLOAD),
            _header(),
            html.Div([panel(), main], className="workspace"),
        ],
        theme=theme.MANTINE,
        forceColorScheme="light",
    )
    return provider


def _header() -> Component:
    return html.Header(
        [
            html.A("Skip to the results", href=f"#{ids.MAIN}", className="skip"),
            html.Div([icon("bell"), "Tocsin", html.Small("Outbreak monitor")], className="brand"),
            html.Nav(id=ids.NAVIGATION, **aria(label="Pages")),
            _signed_in(),
            html.Button(
                [icon("sliders"), html.Span("Data and settings")],
                className="panel-toggle",
                **aria(expanded="false", controls=ids.PANEL),
            ),
        ],
        className="masthead",
    )


def _signed_in() -> Component | None:
    if (account := current_account()) is None:
        return None
    own_page = html.A(
        [html.B(account.name[0].upper()), html.Span(account.name)],
        href=link("/account"),
        **aria(label=f"Account of {account.name}"),
    )
    sign_out = html.Button("Sign out") if account.via == "password" else None
    return html.Form([own_page, sign_out], method="POST", action=link("/sign-out"), className="who")


def _progress() -> Component:
    return html.Div(
        [
            html.Span(id=ids.PROGRESS_TEXT, role="status"),
            html.Progress(id=ids.PROGRESS_BAR, max="1", **aria(label="Progress of the analysis")),
            button("Cancel", id=ids.CANCEL),
        ],
        id=ids.PROGRESS,
        className="progress",
        hidden=True,
    )


def _cancelled() -> Component:
    return html.Div(
        [html.P("The analysis was cancelled.", role="status"), button("Run it", id=ids.RESUME)],
        id=ids.CANCELLED,
        className="card cancelled",
        hidden=True,
    )
