// A saved monitor has an address: any page's, with ?monitor=NAME and perhaps &series=NAME.
// The server checks the right to it.
(() => {
  const asked = new URLSearchParams(location.search);
  const [named, region] = [asked.get("monitor"), asked.get("series")];
  const stored = JSON.parse(sessionStorage.getItem("selection"));
  // Before Dash starts and reads it. A reload keeps the pages' choices.
  if (named && (named !== stored?.source?.monitor || region !== (stored.region ?? null))) {
    sessionStorage.setItem("selection", JSON.stringify({ source: { monitor: named }, region }));
  }

  // Keeps the address and the tab's title true to what is shown, so that both can be bookmarked.
  function update(links, selection, path) {
    const page = document.querySelector('nav [aria-current="page"]');
    const monitor = page?.dataset.needs !== "nothing" && selection?.source?.monitor;
    document.title = [monitor, page?.textContent, "Tocsin"].filter(Boolean).join(" · ");
    const series = selection?.region ? { series: selection.region } : {};
    const search = monitor ? `?${new URLSearchParams({ monitor, ...series })}` : "";
    if (!page || search === location.search) return;
    history.replaceState(history.state, "", path + search);
    window.dispatchEvent(new PopStateEvent("popstate")); // or dcc.Location would put the old one back
  }

  const address = { update: (...state) => void setTimeout(update, 0, ...state) }; // after React
  window.dash_clientside = Object.assign(window.dash_clientside ?? {}, { address });
})();
