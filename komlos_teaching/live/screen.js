// The browser's half of screen.py.
const REST = 300; // milliseconds without a new picture before a sharper one is asked for
const QUICK = 150; // milliseconds
const SLIP = 10; // pixels that a finger may move, and still only tap

// A data URL loads inside the page. A blob would go through the browser's main process and back.
function base64(bytes) {
  return bytes.toBase64?.() ?? btoa(Array.from(bytes, (b) => String.fromCharCode(b)).join(""));
}

// Some versions of JupyterLab take the arrow keys and Enter for themselves, even from a control.
function keepKeys({ target, key }) {
  if (target.matches?.(".komlos-figure :is(.noUi-handle, select)")) {
    target.toggleAttribute("data-lm-suppress-shortcuts", key.startsWith("Arrow"));
  } else if (key === "Enter" && target.matches?.(".komlos-figure input[type=text]")) {
    target.dispatchEvent(new Event("change", { bubbles: true }));
  }
}
addEventListener("keydown", (window.komlosKeys ??= keepKeys), true);

// Shift+Enter scrolls on to the next cell, and so can push a new figure's controls off the top.
function showControls(el) {
  const cell = el.closest(".jp-Cell"), figure = el.closest(".komlos-figure");
  const view = cell?.closest(".jp-WindowedPanel-outer")?.getBoundingClientRect();
  if (!view || !cell.nextElementSibling?.matches(".jp-mod-active")) return;
  if (figure.getBoundingClientRect().top < view.top) figure.scrollIntoView({ block: "start" });
}

// ipywidgets gives ▶ and ■ only an icon, which a screen reader cannot say.
function nameButtons(el) {
  const [play, stop] = el.closest(".komlos-figure")?.querySelectorAll(".widget-play button") ?? [];
  if (play) play.ariaLabel = play.title = "Play or pause";
  if (stop) stop.ariaLabel = stop.title = "Stop and rewind";
}

function render({ model, el }) {
  const image = new Image();
  const [width, height] = model.get("size");
  image.draggable = false;
  image.style.aspectRatio = `${width} / ${height}`;
  el.style.setProperty("--shape", width / height);
  el.classList.add("komlos-screen");
  const working = Object.assign(document.createElement("div"), { role: "status" });
  el.append(image, working);
  const strips = model.get("cuts").length ? cutIntoStrips(model.get("cuts"), width / height) : null;
  if (strips) {
    el.classList.add("komlos-cut");
    el.append(strips);
  }

  let timer, inView = false;
  function sharpenAtRest() {
    clearTimeout(timer);
    timer = setTimeout(() => {
      const needed = (strips?.clientWidth ? width : image.clientWidth) * devicePixelRatio;
      const scale = Math.min(3, Math.ceil(needed / width));
      if (inView && !model.get("busy") && scale > Math.round(image.naturalWidth / width)) {
        model.send({ kind: "sharpen", scale });
      }
    }, REST);
  }
  const watchers = [
    new ResizeObserver(() => (strips?.clientWidth ? showPicture() : sharpenAtRest())),
    new IntersectionObserver((seen) => {
      inView = seen.at(-1).isIntersecting;
      nameButtons(el);
      sharpenAtRest();
    }),
  ];
  watchers.forEach((watcher) => watcher.observe(image));

  function showPicture() {
    const { buffer, byteOffset, byteLength } = model.get("value");
    image.src = `data:image/png;base64,${base64(new Uint8Array(buffer, byteOffset, byteLength))}`;
    if (strips?.clientWidth) strips.style.setProperty("--picture", `url(${image.src})`);
    sharpenAtRest();
  }
  function showState() {
    image.alt = model.get("alt");
    el.dataset.gesture = model.get("gesture");
    el.ariaBusy = model.get("busy");
    el.classList.toggle("komlos-stale", model.get("stale"));
    working.textContent = model.get("busy") ? "Working…" : "";
  }
  model.on("change:value", showPicture);
  for (const name of ["alt", "gesture", "busy", "stale"]) model.on(`change:${name}`, showState);
  showPicture();
  showState();

  // Every press is sent. While Python is at work only the newest drag is kept, so none goes stale.
  // If it answers quickly, it gets the next position while its last picture is still on the way.
  const unanswered = []; // when each was sent
  let newest = null, quick = false;
  const hasRoom = () => unanswered.length < (quick ? 2 : 1);
  function send(message) {
    unanswered.push(performance.now());
    model.send(message);
  }
  function flush() {
    if (newest) send(newest);
    newest = null;
  }
  function message(kind, event) {
    const box = event.target.getBoundingClientRect(), { left = 0, share = 1 } = event.target.dataset;
    const across = Number(left) + (share * (event.clientX - box.left)) / box.width;
    return { kind, across, up: (box.bottom - event.clientY) / box.height };
  }
  model.on("msg:custom", () => {
    quick = performance.now() - unanswered.shift() < QUICK;
    if (hasRoom()) flush();
  });

  // A finger may mean to scroll. Its press waits until it lifts, or sets off sideways on a drag.
  let waiting = null;
  function press(event) {
    flush(); // where the last drag ended
    send(message("press", event));
    waiting = null;
  }
  el.addEventListener("pointerdown", (event) => {
    if (!model.get("gesture") || event.button !== 0) return;
    if (event.target !== image && event.target.parentNode !== strips) return;
    if (model.get("gesture") === "drag") image.setPointerCapture(event.pointerId);
    if (event.pointerType === "mouse") press(event);
    else waiting = event;
  });
  el.addEventListener("pointercancel", () => (waiting = null)); // the browser is scrolling
  el.addEventListener("pointerup", (event) => {
    if (waiting && Math.hypot(event.x - waiting.x, event.y - waiting.y) < SLIP) press(waiting);
    waiting = null;
  });
  el.addEventListener("pointermove", (event) => {
    if (model.get("gesture") !== "drag" || !image.hasPointerCapture(event.pointerId)) return;
    if (waiting) {
      if (Math.abs(event.x - waiting.x) < Math.max(SLIP, Math.abs(event.y - waiting.y))) return;
      press(waiting);
    }
    newest = message("drag", event);
    if (hasRoom()) flush();
  });

  setTimeout(() => showControls(el), REST);
  const stopWatching = watchKernel(model, el);
  return () => {
    stopWatching();
    clearTimeout(timer);
    watchers.forEach((watcher) => watcher.disconnect());
  };
}

export default { initialize: saveAsPictures, render };
