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
      if (!response.ok) return complain(answer.problem ?? "The server refused. Reload the page.");
      announce(answer.message);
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
    if (takes !== "file") return send(form, fields);
    picker.onchange = () => {
      if (picker.files.length) send(form, fields, picker.files[0]);
      picker.value = ""; // so that the same file, corrected, can be chosen again
    };
    picker.click();
  });

  document.addEventListener("click", ({ target }) => {
    const open = target.closest("[data-monitor]")?.dataset.monitor;
    if (open === undefined) return;
    announce();
    tell({ open });
    window.scrollTo(0, 0);
  });
})();
