// A figure's controls outlive its kernel, and would go on moving above a picture that does not.
const GONE = ["restarting", "autorestarting", "starting", "terminating", "dead"];
const DEAD = "This figure is dead, because its kernel was restarted or shut down.";
const CUT_OFF = "This figure has lost its connection to the kernel. If it does not come back:";

// Says so above the controls, and switches them off. Returns the way to stop watching.
function watchKernel(model, el) {
  const kernel = model.widget_manager?.kernel;
  if (!kernel?.statusChanged) return () => {};
  const notice = Object.assign(document.createElement("div"), { role: "alert" });
  notice.className = "komlos-dead";
  let dead = false;

  function update() {
    dead ||= kernel.isDisposed || GONE.includes(kernel.status);
    const figure = el.closest(".komlos-figure"), live = !dead && kernel.connectionStatus === "connected";
    notice.remove();
    for (const part of figure?.children ?? []) part.inert = !live;
    notice.textContent = `${dead ? DEAD : CUT_OFF} ${model.get("revival")}`;
    if (!live) figure?.append(notice);
  }
  const signals = [kernel.statusChanged, kernel.connectionStatusChanged, kernel.disposed];
  const onChange = (_, state) => ["busy", "idle"].includes(state) || update();
  signals.forEach((signal) => signal.connect(onChange));
  return () => signals.forEach((signal) => signal.disconnect(onChange));
}

