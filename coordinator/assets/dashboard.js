// Every page works without this. It adds live figures, dropping an APK, and stepping through a finding.
"use strict";

const REFRESH_MS = 2000;

async function refresh() {
  const shown = document.querySelector("[data-live]");
  if (!shown) return;
  if (!document.hidden) {
    const answer = await fetch(location.href).catch(() => null);
    const text = answer?.ok ? await answer.text().catch(() => "") : "";
    const fresh = new DOMParser().parseFromString(text, "text/html").getElementById(shown.id);
    document.getElementById("offline").hidden = fresh !== null;
    if (fresh && !fresh.isEqualNode(shown)) replace(shown, fresh);
  }
  setTimeout(refresh, REFRESH_MS);
}

// The keyboard keeps its place.
function replace(shown, fresh) {
  const name = (control) => control.getAttribute("href") ?? control.id;
  const focused = shown.contains(document.activeElement) ? name(document.activeElement) : null;
  shown.replaceWith(fresh);
  [...fresh.querySelectorAll("a, button")].find((control) => name(control) === focused)?.focus({ preventScroll: true });
}

function acceptDrops(form) {
  document.addEventListener("dragover", (event) => {
    event.preventDefault();
    form.classList.add("over");
  });
  document.addEventListener("dragleave", () => form.classList.remove("over"));
  document.addEventListener("drop", (event) => {
    event.preventDefault();
    form.classList.remove("over");
    form.elements.apk.files = event.dataTransfer.files;
    form.requestSubmit();
  });
  form.addEventListener("submit", () => (form.querySelector("h2").textContent = "Uploading…"));
}

// Shows one column of the report's film large. Its last row names the steps.
function stepThrough(stepper, film) {
  const rows = [...film.rows];
  const captions = rows.at(-1);
  const last = captions.cells.length - 1;
  const element = (name, ...children) => {
    const made = document.createElement(name);
    made.append(...children);
    return made;
  };
  let column = 1;
  const show = (wanted) => {
    column = Math.min(Math.max(wanted, 1), last);
    const frame = (row) => {
      const screen = row.cells[column].firstElementChild?.cloneNode(true) ?? element("p", "Not in this run");
      return element("figure", element("figcaption", row.cells[0].textContent), screen);
    };
    const stage = stepper.querySelector(".stage");
    stage.replaceChildren(...rows.slice(0, -1).map(frame));
    stage.classList.toggle("detour", captions.cells[column].classList.contains("detour"));
    stepper.querySelector("h2").textContent = captions.cells[column].textContent;
    [...captions.cells].forEach((cell, index) => cell.classList.toggle("current", index === column));
  };
  for (const button of stepper.querySelectorAll("[data-step]")) {
    button.addEventListener("click", () => show(column + Number(button.dataset.step)));
  }
  film.addEventListener("click", (event) => show(event.target.closest("td")?.cellIndex ?? column));
  document.addEventListener("keydown", (event) => {
    const step = { ArrowLeft: -1, ArrowRight: 1 }[event.key];
    if (step && !event.altKey && !event.metaKey && !event.target.matches("input, pre")) show(column + step);
  });
  stepper.hidden = false;
  show(1);
}

const [form, film] = [document.getElementById("start"), document.querySelector(".film table")];
if (form) acceptDrops(form);
if (film) stepThrough(document.getElementById("stepper"), film);
setTimeout(refresh, REFRESH_MS);
