// Runs before the first paint, so that a dark page never flashes light.
window.appearance = (() => {
  const root = document.documentElement;
  const system = matchMedia("(prefers-color-scheme: dark)").matches ? "dark" : "light";
  const name = "revisiongrid.theme";
  root.dataset.theme = localStorage.getItem(name) ?? system;

  const isDark = () => root.dataset.theme === "dark";
  const toggle = () => {
    root.dataset.theme = isDark() ? "light" : "dark";
    localStorage.setItem(name, root.dataset.theme);
    return isDark();
  };
  return { isDark, toggle };
})();
