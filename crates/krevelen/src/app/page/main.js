// The frame of the app: its parts, its theme, and leaving it.
import { make, onEach, openPanel, part, place } from "./dom.js";
import { listenForFiles, take } from "./drop.js";
import "./lookup.js";
import { announce } from "./messages.js";
import { ask, onChange, redraw, refresh, stopAsking, work } from "./server.js";
import "./spectra.js";
import "./study.js";
import "./take-away.js";
import "./works.js";

/** @param {string} theme */
function setTheme(theme) {
  const other = theme === "dark" ? "light" : "dark";
  document.documentElement.dataset.theme = theme;
  part("theme").textContent = other === "dark" ? "Dark" : "Light";
  part("theme").onclick = () => {
    localStorage.setItem("theme", other);
    setTheme(other);
  };
}

function showPart() {
  const { view } = place();
  for (const link of document.querySelectorAll("nav a")) {
    const name = link.getAttribute("href")?.slice(1) ?? "";
    link.ariaCurrent = name === view ? "page" : null;
    part(name).hidden = name !== view;
  }
  if (view !== "spectra") part("peak").hidden = part("comparison").hidden = true;
}

function closePanel() {
  if (document.activeElement?.closest("aside")) part("open-settings").focus();
  openPanel(null);
}

async function quit() {
  await ask("quit");
  stopAsking();
  const kept = work.folder ? `Your files and results are in ${work.folder}.` : "";
  const words = [
    make("h1", {}, "krevelen has stopped"),
    make("p", { className: "lead" }, `${kept} You can close this tab.`),
  ];
  document.body.replaceChildren(make("main", {}, make("div", { id: "welcome" }, ...words)));
  window.onhashchange = null;
}

setTheme(localStorage.getItem("theme") ?? (matchMedia("(prefers-color-scheme: dark)").matches ? "dark" : "light"));
listenForFiles(async (files) => {
  const [isInStudy, before] = [place().view === "study", work.entries.length];
  if (!isInStudy && place().view !== "spectra") location.hash = "spectra";
  await take(files, isInStudy);
  if (isInStudy && work.entries.length > before && !work.study) location.hash = "spectra";
});
onEach("closes", closePanel);
onChange(showPart);
document.onkeydown = ({ key }) => void (key === "Escape" && closePanel());
window.onhashchange = redraw;
part("quit").onclick = () => quit().catch(announce);
redraw();
refresh();
