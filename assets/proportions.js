// Reads a small file into the Proportions page's box of values, as if it had been pasted.
(() => {
  const picker = Object.assign(document.createElement("input"), { type: "file" });
  const complain = (text) => (document.querySelector(".proportions-problem").textContent = text);

  async function open(file, limit) {
    if (file.size > limit) {
      return complain(`The file is over ${limit / 1000} kB. Keep only the column to chart.`);
    }
    const bytes = new Uint8Array(await file.arrayBuffer());
    const encoding = { 0xff: "utf-16le", 0xfe: "utf-16be" }[bytes[0]] ?? "utf-8";
    const value = new TextDecoder(encoding).decode(bytes);
    if (!value.trim()) return complain("The file is empty. Choose another.");
    if (value.includes("\0")) {
      return complain("This is not a text file. Save it as CSV, or paste its cells.");
    }
    complain("");
    window.dash_clientside.set_props({ choice: "values" }, { value });
  }

  document.addEventListener("click", ({ target }) => {
    const button = target.closest("[data-proportions]");
    if (!button) return;
    picker.onchange = () => {
      if (picker.files.length) open(picker.files[0], Number(button.dataset.proportions));
      picker.value = ""; // so that the same file, corrected, can be chosen again
    };
    picker.click();
  });

  // On this page a dropped file is meant for this chart, and not for the monitor.
  document.addEventListener(
    "drop",
    (event) => {
      const button = document.querySelector("[data-proportions]");
      const file = event.dataTransfer.files[0];
      if (!button || !file || !event.target.closest("main")) return;
      event.preventDefault();
      event.stopPropagation();
      document.querySelector(".upload")?.classList.remove("dropping");
      open(file, Number(button.dataset.proportions));
    },
    true,
  );
})();
