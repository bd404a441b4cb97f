// Streams a chosen or dropped file to the server, and tells Dash only the token that comes back.
(() => {
  const part = (selector = "") => document.querySelector(`.upload ${selector}`);
  const complain = (text) => (part(".upload-problem").textContent = text);
  let current = null;

  function send(file) {
    if (!file) return;
    current?.abort();
    const limit = Number(part().dataset.limit);
    if (file.size > limit) {
      complain(`The file is larger than the limit of ${limit / 1e6} MB.`);
      return;
    }
    complain("");
    part("progress").value = 0;
    part().classList.add("sending");

    const request = (current = new XMLHttpRequest());
    request.open("PUT", "upload");
    request.responseType = "json";
    request.upload.onprogress = ({ loaded, total }) => (part("progress").value = loaded / (total || 1));
    request.onloadend = () => part().classList.remove("sending");
    request.onerror = () => complain("The file could not be sent. Check the connection and try again.");
    request.onload = () => {
      const { token, problem } = request.response ?? {};
      if (!token) {
        complain(problem ?? "The server refused the file.");
        return;
      }
      window.dash_clientside.set_props(part().dataset.store, { data: { token, name: file.name } });
      document.dispatchEvent(new Event("tocsin:uploaded"));
    };
    request.send(file);
  }

  const picker = Object.assign(document.createElement("input"), { type: "file" });
  picker.onchange = () => {
    send(picker.files[0]);
    picker.value = ""; // so that the same file, corrected, can be chosen again
  };

  document.addEventListener("click", ({ target }) => {
    if (target.closest(".upload-choose")) picker.click();
    else if (target.closest(".upload-sending button")) current?.abort();
  });

  // A file may be dropped anywhere: a near miss would otherwise make the browser leave the page.
  for (const type of ["dragover", "dragleave", "drop"]) {
    document.addEventListener(type, (event) => {
      if (!event.dataTransfer.types.includes("Files")) return;
      event.preventDefault();
      part().classList.toggle("dropping", type === "dragover");
      if (type === "drop") send(event.dataTransfer.files[0]);
    });
  }
})();
