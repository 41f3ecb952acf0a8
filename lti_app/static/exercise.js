// The table to fill in: drafts saved as they are typed, and how each entry was read.

import { element, post } from "./page.js";

const PAUSE_MS = 600;
const RETRY_MS = 5000;
const form = document.getElementById("entries");
const saved = document.getElementById("saved");

function fitTables() {
  for (const table of document.querySelectorAll(".steps")) {
    table.classList.remove("stacked");
    table.classList.toggle("stacked", table.offsetWidth > table.parentElement.clientWidth);
  }
}
let width;
new ResizeObserver(() => {
  // Only on a change of width: stacking changes the height itself.
  if (width !== (width = document.body.clientWidth)) requestAnimationFrame(fitTables);
}).observe(document.body);

const figure = document.querySelector(".posed .drawing");
for (const table of figure ? document.querySelectorAll(".scroll:has(> .steps)") : []) {
  table.before(element("div", { className: "drawing again", ariaHidden: "true", innerHTML: figure.innerHTML }));
}

// All that the server sends as HTML here, it has escaped.
function redraw({ figure, caption, hints }) {
  for (const drawing of document.querySelectorAll(".drawing")) drawing.innerHTML = figure;
  document.querySelector(".caption").textContent = caption;
  for (const hint of document.querySelectorAll("[data-hint]")) hint.innerHTML = hints[hint.dataset.hint] ?? "";
}

document.getElementById("first-fault")?.addEventListener("click", () => {
  const box = document.querySelector(".entry.wrong.first input") ?? document.querySelector(".entry:is(.wrong, .blank) input");
  box?.focus();
  box?.scrollIntoView({ block: "center" });
});

if (form && saved) {
  const keepsDrafts = form.classList.contains("saves");
  const url = form.getAttribute("action").replace(/submit$/, "draft");
  let [timer, unsaved, sending, rechosen] = [0, false, false, false];
  const body = () => new URLSearchParams([...new FormData(form), ...(rechosen ? [["redraw", "1"]] : [])]);

  const say = (text, failed = false) => {
    saved.textContent = keepsDrafts || failed ? text : "";
    saved.classList.toggle("failed", failed);
  };

  const showReadings = (readings) => {
    for (const step of form.querySelectorAll(".entry")) {
      const reading = readings[step.dataset.step];
      step.querySelector(".reading").innerHTML = reading?.html ?? "";
      step.querySelector("input").ariaInvalid = reading?.unreadable ? "true" : null;
    }
  };

  // One request at a time, so that an older draft cannot overtake a newer.
  const save = async () => {
    if (sending || !unsaved) return;
    [sending, unsaved] = [true, false];
    try {
      const readings = await (await post(url, body())).json();
      if (unsaved) timer = setTimeout(save, PAUSE_MS);
      else {
        showReadings(readings);
        if (readings.redrawn) redraw(readings.redrawn);
        rechosen = false;
        say("Draft saved");
      }
    } catch (error) {
      unsaved = true;
      say(keepsDrafts ? `Not saved. ${error.message}` : error.message, true);
      if (!error.status || error.status >= 429) timer = setTimeout(save, RETRY_MS);
    } finally {
      sending = false;
    }
  };

  form.addEventListener("input", ({ target }) => {
    const step = target.closest(".entry");
    if (step) {
      step.classList.remove("right", "follow-through", "wrong", "blank");
      step.querySelector(".verdict").textContent = "";
    }
    rechosen ||= target.hasAttribute("list");
    unsaved = true;
    say("");
    clearTimeout(timer);
    timer = setTimeout(save, PAUSE_MS);
  });

  // Enter goes to the next box, so that it never spends an attempt by accident.
  form.addEventListener("keydown", (event) => {
    if (event.key !== "Enter" || !event.target.matches(".entry input")) return;
    event.preventDefault();
    const stops = [...form.querySelectorAll(".entry input, .primary")];
    stops[stops.indexOf(event.target) + 1].focus();
  });

  document.addEventListener("submit", ({ submitter }) => {
    if (submitter?.hasAttribute("formaction")) return;
    clearTimeout(timer);
    unsaved = false;
  });

  document.addEventListener("visibilitychange", () => {
    if (document.hidden && unsaved && keepsDrafts) post(url, body(), { keepalive: true }).catch(() => {});
  });
}
