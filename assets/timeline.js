// Keeps every time axis of a page on the same dates, without asking the server.
(() => {
  const HEADROOM = 1.12; // as in figures/style.py
  const PLOT = ".timeline .js-plotly-plot";
  const linked = new WeakSet();

  // Dates are ISO text, which sorts as time does.
  function highest(plot, start, end) {
    let top = plot.layout.meta.leastHeight ?? 0;
    for (const { x, y } of plot.data) {
      x.forEach((day, i) => {
        if (day >= start && day <= end && y[i] > top) top = y[i];
      });
    }
    return top;
  }

  function show(start, end) {
    for (const plot of document.querySelectorAll(PLOT)) {
      const change = { "xaxis.range": [start, end] };
      const top = plot.layout.meta?.fitHeight && highest(plot, start, end);
      if (top) change["yaxis.range"] = [0, top * HEADROOM];
      window.Plotly.update(plot, {}, change); // unlike relayout, this does not call `follow`
    }
  }

  function follow(plot, change) {
    if (Object.keys(change).some((key) => key.startsWith("xaxis."))) show(...plot.layout.xaxis.range);
  }

  // Dash draws plots at any time, so each is linked when a pointer first reaches it.
  document.addEventListener("pointerover", ({ target, pointerType }) => {
    const plot = target.closest(".js-plotly-plot");
    if (!plot?.layout) return;
    // A finger must be able to scroll the page; it zooms with the buttons.
    if (pointerType === "touch" && ![false, "select"].includes(plot.layout.dragmode)) {
      window.Plotly.update(plot, {}, { dragmode: false });
    }
    if (linked.has(plot) || !plot.matches(PLOT)) return;
    linked.add(plot);
    plot.on("plotly_relayout", (change) => follow(plot, change));
  });

  document.addEventListener("click", ({ target }) => {
    const trigger = target.closest("[data-start][data-end]");
    if (!trigger) return;
    show(trigger.dataset.start, trigger.dataset.end);
    if (trigger.matches("tr")) document.querySelector(PLOT).closest(".card").scrollIntoView();
  });
})();
