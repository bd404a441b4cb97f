// Streams a chosen, dropped or pasted file to the server, and tells Dash only the token that comes
// back. The server deletes a list of cases once read, so the file is held here to be sent again.
(() => {
  const part = (selector = "") => document.querySelector(`.upload ${selector}`);
  const complain = (text) => (part(".upload-problem").textContent = text);
  const tell = (store, data) => window.dash_clientside.set_props(store, { data });
  let current = null;
  let held = null;

  function put(route, file, onAnswer, onProblem) {
    const request = new XMLHttpRequest();
    request.open("PUT", route);
    request.responseType = "json";
    request.onerror = () =>
      onProblem("The file could not be sent. Check the connection, and choose it again.");
    request.onload = () => {
      if (request.status < 300 && request.response) onAnswer(request.response);
      else onProblem(request.response?.problem ?? "The server refused the file.");
    };
    request.upload.onprogress = ({ loaded, total }) => {
      if (request !== current) return;
      for (const bar of [part("progress"), document.getElementById("progress-bar")]) {
        bar.value = loaded / (total || 1);
      }
    };
    request.send(file);
    return request;
  }

  // `replaces` is the token of an earlier upload of the same file, whose choices are to be kept.
  function send(file, replaces) {
    if (!file) return;
    current?.abort();
    const { limit, store } = part().dataset;
    if (file.size > Number(limit)) {
      complain(`The file is larger than the limit of ${limit / 1e6} MB.`);
      return;
    }
    complain("");
    part("progress").value = 0;
    part().classList.add("sending");

    let arrived = false;
    const use = ({ token }) => {
      arrived = true;
      held = { file, token };
      tell(store, { token, name: file.name, ...(replaces && { replaces }) });
      document.dispatchEvent(new Event("tocsin:uploaded"));
    };
    current = put("upload", file, use, complain);
    current.onloadend = () => {
      current = null;
      part().classList.remove("sending");
      if (replaces && !arrived) tell(store, { lost: replaces });
    };
  }

  function resend(token) {
    if (!current && held?.token === token) send(held.file, token);
  }
  window.dash_clientside = Object.assign(window.dash_clientside ?? {}, { tocsin: { resend } });

  function sendPasted() {
    const area = part("textarea");
    if (!area.value.trim()) {
      complain("Paste the cells into the box first.");
      return;
    }
    send(new File([area.value], "Pasted cells"));
    area.value = "";
    part(".upload-paste").open = false;
  }

  function sendPopulation(file, place) {
    const show = (text) => (place.querySelector(".problem").textContent = text);
    show("");
    put("population", file, ({ yearly }) => tell(place.dataset.store, yearly), show);
  }

  function sendMap(file, place) {
    const show = (text) => (place.querySelector(".problem").textContent = text);
    const { limit, store } = place.dataset;
    if (file.size > Number(limit)) return show(`The map is over ${limit / 1e6} MB. Simplify it.`);
    show("");
    put("upload", file, ({ token }) => tell(store, { token, name: file.name }), show);
  }

  const picker = Object.assign(document.createElement("input"), { type: "file" });
  function pick(use) {
    picker.onchange = () => {
      if (picker.files.length) use(picker.files[0]);
      picker.value = ""; // so that the same file, corrected, can be chosen again
    };
    picker.click();
  }

  document.addEventListener("click", ({ target }) => {
    const again = target.closest("[data-replaces]");
    if (target.closest(".upload-choose")) pick(send);
    else if (again) pick((file) => send(file, again.dataset.replaces));
    else if (target.closest(".upload-sending button")) current?.abort();
    else if (target.closest(".upload-paste button")) sendPasted();
    else if (target.closest(".map-choose")) pick((file) => sendMap(file, target.closest(".map-file")));
    else if (target.closest(".map-remove")) {
      tell(target.closest(".map-file").dataset.store, { removed: Date.now() });
    } else if (target.closest(".population-file button")) {
      pick((file) => sendPopulation(file, target.closest(".population-file")));
    }
  });

  // A file may be dropped anywhere: a near miss would otherwise make the browser leave the page.
  for (const type of ["dragover", "dragleave", "drop"]) {
    document.addEventListener(type, (event) => {
      if (!event.dataTransfer.types.includes("Files")) return;
      event.preventDefault();
      part().classList.toggle("dropping", type === "dragover");
      if (type !== "drop") return;
      const [file] = event.dataTransfer.files;
      const place = document.querySelector(".map-file");
      if (place && /\.(geo)?json$/i.test(file?.name)) sendMap(file, place);
      else send(file);
    });
  }
})();
