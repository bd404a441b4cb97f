// Sends the forms of saved monitors to their routes (server/api.py), then has the page redrawn.
(() => {
  const tell = (data) =>
    window.dash_clientside.set_props("saved-event", { data: { ...data, at: Date.now() } });
  const picker = Object.assign(document.createElement("input"), { type: "file" });

  // Outside the page, so that it outlasts the redraw.
  const toast = Object.assign(document.createElement("p"), { className: "toast", role: "status" });
  document.body.append(toast);
  let fading;
  function announce(text = "") {
    toast.textContent = text;
    clearTimeout(fading);
    fading = setTimeout(() => (toast.textContent = ""), 10_000);
  }

  // What an update that was held would change, and the choice to let it through.
  function preview(answer, force) {
    const make = (tag, properties, ...children) => {
      const element = Object.assign(document.createElement(tag), properties);
      element.append(...children);
      return element;
    };
    const dialog = make("dialog", { className: "held", ariaLabel: "The update was held" });
    const choice = (label, act) =>
      make("button", { className: "button", onclick: () => (dialog.close(), act?.()) }, label);
    dialog.append(
      make("h2", {}, "The update was held"),
      make("p", {}, "This file contradicts the counts so far. Nothing has been changed."),
      make("img", { src: answer.picture, alt: "The counts as they are, and as they would be" }),
      make("p", { className: "help" }, "Dashed: the counts as they are. Solid: as they would be."),
      make("ul", {}, ...answer.held.map((line) => make("li", {}, line))),
      make("div", { className: "actions" }, choice("Discard the file"), choice("Apply it anyway", force)),
    );
    dialog.onclose = () => dialog.remove();
    document.body.append(dialog);
    dialog.showModal();
  }

  async function send(form, fields, file) {
    const { route, verb } = form.dataset;
    const complain = (text) => (form.querySelector(".problem").textContent = text);
    const request = file
      ? new Request(`${route}?${new URLSearchParams(fields)}`, { method: verb, body: file })
      : new Request(route, {
          method: verb,
          headers: { "Content-Type": "application/json" },
          body: JSON.stringify(fields),
        });
    complain("");
    form.ariaBusy = "true";
    try {
      const response = await fetch(request);
      const answer = await response.json().catch(() => ({}));
      if (answer.held) return preview(answer, () => send(form, { ...fields, force: true }, file));
      if (!response.ok) return complain(answer.problem ?? "The server refused. Reload the page.");
      // The page shows an update's notes, unless it changed nothing and so is not on record.
      const notes = answer.added || answer.revised ? [] : (answer.notes ?? []);
      announce([answer.message, ...notes].join(" "));
      if (answer.open) window.scrollTo(0, 0);
      tell({ open: answer.open, deleted: answer.deleted });
    } catch {
      complain("The server did not answer. Reload the page to see whether the change was made.");
    } finally {
      form.ariaBusy = "false";
    }
  }

  document.addEventListener("submit", (event) => {
    const form = event.target;
    if (!form.dataset.route) return;
    event.preventDefault();
    const { fields: fixed, confirm: question, takes } = form.dataset;
    if (form.ariaBusy === "true" || (question && !window.confirm(question))) return;
    const fields = { ...JSON.parse(fixed), ...Object.fromEntries(new FormData(form, event.submitter)) };
    if (takes === "selection") fields.selection = JSON.parse(sessionStorage.getItem("selection"));
    if (takes === "signals") {
      const ticked = form.querySelectorAll('tbody [aria-checked="true"]');
      fields.signals = fields.signal ? [fields.signal] : [...ticked].map((box) => box.dataset.signal);
    }
    if (takes !== "file") return send(form, fields);
    picker.onchange = () => {
      if (picker.files.length) send(form, fields, picker.files[0]);
      picker.value = ""; // so that the same file, corrected, can be chosen again
    };
    picker.click();
  });

  document.addEventListener("click", ({ target }) => {
    if (target.dataset.signal) {
      const checked = String(target.ariaChecked !== "true");
      const all = target.closest("table").querySelectorAll("[data-signal]");
      for (const box of target.dataset.signal === "all" ? all : [target]) box.ariaChecked = checked;
    }
    const { monitor: open, series } = target.closest("[data-monitor]")?.dataset ?? {};
    if (open === undefined) return;
    announce();
    tell({ open, series });
    window.scrollTo(0, 0);
  });
})();
