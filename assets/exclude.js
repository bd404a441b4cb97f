// Lets a drag across a chart choose dates to leave out: see widgets/exclusions.py.
(() => {
  const DAY = 86_400_000;
  const linked = new WeakSet();
  const pressed = () => document.querySelector('[data-exclude][aria-pressed="true"]');

  function setMode(button, on) {
    const plot = button.closest(".card").querySelector(".js-plotly-plot");
    if (!plot?.layout) return;
    button.setAttribute("aria-pressed", on);
    const dragmode = on ? "select" : "zoom";
    window.Plotly.update(plot, { selectedpoints: null }, { dragmode, selectdirection: "h", selections: [] });
    if (linked.has(plot)) return;
    linked.add(plot);
    plot.on("plotly_selected", (event) => event?.range && choose(plot, event.range.x));
  }

  // The whole periods whose points lie in the range; a period is drawn at its first day.
  function choose(plot, range) {
    const button = pressed();
    const [from, to] = [...range].sort();
    const days = plot.data[0].x;
    const inside = days.filter((day) => day >= from && day <= to);
    if (!button || !inside.length) return;
    const next = days.find((day) => day > to);
    const end = next ? new Date(Date.parse(next) - DAY).toISOString().slice(0, 10) : inside.at(-1);
    setTimeout(() => setMode(button, false)); // once Plotly has finished with the drag
    // The time makes the same range count again after it has been put back.
    window.dash_clientside.set_props(button.dataset.exclude, { data: { start: inside[0], end, at: Date.now() } });
  }

  document.addEventListener("click", ({ target }) => {
    const button = target.closest("[data-exclude]");
    if (button) setMode(button, button !== pressed());
  });

  document.addEventListener("keydown", ({ key }) => {
    if (key === "Escape" && pressed()) setMode(pressed(), false);
  });
})();
