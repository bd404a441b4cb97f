// On a narrow screen the side panel opens over the page. The style sheet follows aria-expanded.
(() => {
  const toggle = () => document.querySelector(".panel-toggle");
  const setOpen = (open) => toggle().setAttribute("aria-expanded", String(open));
  const isOpen = () => toggle()?.getAttribute("aria-expanded") === "true";

  document.addEventListener("click", ({ target }) => {
    if (target.closest(".panel-toggle")) setOpen(!isOpen());
    else if (target.closest(".masthead a, #reading a")) setOpen(false);
  });

  document.addEventListener("keydown", ({ key }) => {
    if (key !== "Escape" || !isOpen()) return;
    setOpen(false);
    toggle().focus();
  });

  document.addEventListener("tocsin:uploaded", () => setOpen(false));
})();
