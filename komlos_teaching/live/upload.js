// The browser's half of upload.py. A file goes in pieces, since a server drops the connection,
// without a word, on one large message.
const PIECE = 2_000_000;

function render({ model, el }) {
  const input = Object.assign(document.createElement("input"), { type: "file", hidden: true });
  const button = document.createElement("button");
  button.className = "jupyter-button widget-upload";
  button.textContent = model.get("description");
  const limit = document.createElement("span");
  limit.textContent = ` ${model.get("hint")}`;
  el.append(button, limit, input);

  // A file for the reader's own computer, which on a hub is not the kernel's.
  model.on("msg:custom", ({ name }, buffers) => {
    const href = URL.createObjectURL(new Blob(buffers, { type: "text/csv" }));
    Object.assign(document.createElement("a"), { href, download: name }).click();
    setTimeout(() => URL.revokeObjectURL(href), 60_000);
  });

  let turn = 0;
  button.onclick = () => input.click();
  input.onchange = async () => {
    const [file] = input.files;
    if (!file) return;
    const mine = ++turn;
    input.value = ""; // so that the same file can be chosen again, once it is mended
    model.send({ kind: "start", name: file.name, size: file.size });
    if (file.size > model.get("limit")) return;
    try {
      for (let at = 0; at < file.size; at += PIECE) {
        const piece = await file.slice(at, at + PIECE).arrayBuffer();
        if (mine !== turn) return; // another file has been chosen since
        model.send({ kind: "piece" }, undefined, [piece]);
      }
    } finally {
      if (mine === turn) model.send({ kind: "end" });
    }
  };
}

export default { render };
