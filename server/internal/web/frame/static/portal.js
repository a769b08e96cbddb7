// @ts-check
// Every page works without this file. It adds what only a script can.
"use strict";

// The portal may be published under a path, so an address is made from this, and never starts with a slash.
const root = new URL("..", /** @type {HTMLScriptElement} */ (document.currentScript).src).href;

/**
 * @template {Element} T
 * @param {string} selector
 * @param {new () => T} type
 * @param {(element: T) => void} use
 */
function each(selector, type, use) {
  for (const element of document.querySelectorAll(selector)) if (element instanceof type) use(element);
}

/**
 * Puts a part of a page that the server drew, and so escaped, into this one.
 * @param {Element} place
 * @param {Response} response
 * @param {string} selector
 */
async function adopt(place, response, selector) {
  const page = new DOMParser().parseFromString(await response.text(), "text/html");
  place.replaceChildren(...(page.querySelector(selector) ?? page.querySelector("main") ?? page.body).childNodes);
  return page;
}

/** @param {HTMLFormElement} form */
const fieldsOf = (form) => new URLSearchParams([...new FormData(form)].map(([name, value]) => [name, String(value)]));

document.addEventListener("keydown", (event) => {
  if (event.ctrlKey || event.metaKey || event.altKey || (event.target instanceof Element && event.target.matches("input, select, textarea"))) return;
  if (event.key === "/") {
    event.preventDefault();
    each("#search input", HTMLInputElement, (search) => search.select());
  }
  // Zoomed in, the arrows scroll.
  const turn = { ArrowLeft: "prev", ArrowRight: "next" }[event.key];
  if (turn && document.querySelector(".zoom1")) each(`.viewer a[rel=${turn}]`, HTMLAnchorElement, (link) => link.click());
});

each("form[data-confirm]", HTMLFormElement, (form) => {
  form.addEventListener("submit", (event) => confirm(form.dataset.confirm) || event.preventDefault());
});

each("input[data-sifts]", HTMLInputElement, (input) => {
  input.hidden = false;
  input.addEventListener("keydown", (event) => event.key === "Enter" && event.preventDefault());
  input.addEventListener("input", () => {
    each(`#${input.dataset.sifts} label`, HTMLElement, (choice) => {
      choice.hidden = !choice.textContent?.toLowerCase().includes(input.value.toLowerCase());
    });
  });
});

each("#designation", HTMLInputElement, (input) => {
  let asking = new AbortController();
  input.addEventListener("input", () => {
    asking.abort(); // or a slow answer could replace a later one
    asking = new AbortController();
    each("#preview", HTMLElement, (place) => {
      fetch(root + "desk/preview?" + new URLSearchParams({ designation: input.value }), { signal: asking.signal })
        .then((response) => adopt(place, response, "body"))
        .catch(() => {}); // the last preview stays, and registering checks again
    });
  });
});

// Sent this way, the form keeps its file between the preview and the import.
each("#import", HTMLFormElement, (form) => {
  // What was said of one table's columns does not hold for another's.
  each("#import [name=table], #import [name=sheet], #import [name=encoding]", HTMLElement, (input) =>
    input.addEventListener("change", () => each("#mapping", HTMLElement, (mapping) => mapping.replaceChildren())));
  form.addEventListener("submit", (event) => {
    event.preventDefault();
    const request = { method: "POST", body: new FormData(form) };
    const wait = (/** @type {boolean} */ busy) => each("#import button, #again", HTMLButtonElement, (button) => (button.disabled = busy));
    wait(true);
    each("#report", HTMLElement, (place) => {
      fetch(event.submitter?.getAttribute("formaction") ?? form.action, request)
        .then(async (response) => {
          const page = await adopt(place, response, "#report");
          each("#mapping", HTMLElement, (mapping) => mapping.replaceChildren(...(page.getElementById("mapping") ?? mapping).childNodes));
        })
        .catch(() => (place.textContent = place.dataset.failure ?? ""))
        .finally(() => wait(false));
    });
  });
});

// The server draws the whole form again, and only its live parts are taken, so that lists keep their place.
each("form[data-live]", HTMLFormElement, (form) => {
  let asking = new AbortController();
  form.addEventListener("input", async (event) => {
    if (event.target instanceof HTMLInputElement && event.target.dataset.sifts) return;
    asking.abort();
    asking = new AbortController();
    const text = await fetch(form.action, { method: "POST", body: fieldsOf(form), signal: asking.signal }).then((response) => response.text()).catch(() => "");
    const page = new DOMParser().parseFromString(text, "text/html");
    each("[data-live-part]", HTMLElement, (part) => {
      const fresh = page.getElementById(part.id);
      if (fresh && !part.contains(document.activeElement)) part.replaceChildren(...fresh.childNodes);
    });
  });
});

// A tab keeps the builder's form until the draft is saved or its author signs out.
const draftKey = root + "draft";

each("form[data-draft-of]", HTMLFormElement, (form) => {
  const kept = JSON.parse(sessionStorage.getItem(draftKey) ?? "{}");
  sessionStorage.removeItem(draftKey); // so that a form which the server refuses is not sent for ever
  if ("blank" in form.dataset && kept.author === form.dataset.draftOf) {
    const again = Object.assign(document.createElement("form"), { method: "post", action: form.action });
    for (const [name, value] of new URLSearchParams(kept.fields)) again.append(Object.assign(document.createElement("input"), { type: "hidden", name, value }));
    document.body.appendChild(again).submit();
    return;
  }
  const keep = () => sessionStorage.setItem(draftKey, JSON.stringify({ author: form.dataset.draftOf, fields: String(fieldsOf(form)) }));
  form.addEventListener("input", keep);
  if (!("blank" in form.dataset)) keep();
  history.replaceState(null, "", location.href); // a reload then asks for the page, and does not press the last button again
});

each("form[data-ends-draft]", HTMLFormElement, (form) => form.addEventListener("submit", () => sessionStorage.removeItem(draftKey)));

each(".stage", HTMLElement, (stage) => {
  each(".stage img", HTMLImageElement, (image) => {
    let asked = false;
    const askWhy = async (/** @type {HTMLElement} */ notice) => {
      if (asked) return;
      asked = true;
      const address = new URL(location.href);
      address.searchParams.set("why", "");
      const text = await fetch(address).then((response) => response.text()).catch(() => "");
      const why = new DOMParser().parseFromString(text, "text/html").querySelector(".empty [role=alert]");
      if (why) notice.textContent = why.textContent;
      else image.setAttribute("src", image.src); // this time the page was drawn
    };
    const settle = () => {
      each(".waiting", HTMLElement, (note) => note.remove());
      image.hidden = image.naturalWidth === 0;
      each(".stage .notice", HTMLElement, (notice) => (notice.hidden = !image.hidden));
      if (image.hidden) each(".stage .notice", HTMLElement, askWhy);
      stage.scrollTo((stage.scrollWidth - stage.clientWidth) / 2, (stage.scrollHeight - stage.clientHeight) / 2);
    };
    image.addEventListener("load", settle);
    image.addEventListener("error", settle);
    if (image.complete) settle();
  });
  stage.addEventListener("pointermove", (event) => {
    if (event.pointerType === "mouse" && event.buttons === 1 && event.target !== stage) stage.scrollBy(-event.movementX, -event.movementY);
  });
  stage.focus();
});
