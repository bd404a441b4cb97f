// Closes what opens over the page: the Tools menu and, on a narrow screen, the side panel.
(() => {
  const toggle = () => document.querySelector(".panel-toggle");
  const setOpen = (open) => toggle().setAttribute("aria-expanded", String(open));
  const isOpen = () => toggle()?.getAttribute("aria-expanded") === "true";

  function closeMenu() {
    const menu = document.querySelector(".menu[open]");
    if (menu?.contains(document.activeElement)) menu.querySelector("summary").focus();
    menu?.removeAttribute("open");
  }

  document.addEventListener("click", ({ target }) => {
    if (!target.closest(".menu > summary")) closeMenu();
    if (target.closest(".panel-toggle")) setOpen(!isOpen());
    else if (target.closest(".masthead a, #reading a")) setOpen(false);
  });

  document.addEventListener("keydown", ({ key }) => {
    if (key === "Escape") closeMenu();
    if (key !== "Escape" || !isOpen()) return;
    setOpen(false);
    toggle().focus();
  });

  document.addEventListener("tocsin:uploaded", () => setOpen(false));
})();
