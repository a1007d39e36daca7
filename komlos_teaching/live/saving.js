// A live view dies with its kernel, so a notebook is saved with the picture in its place.
// `strip_widgets` in lab.py does the same on a server. This half needs no server to be set up.
const VIEW = "application/vnd.jupyter.widget-view+json";

function stillOutputs(output) {
  const { [VIEW]: view, ...data } = output.data ?? {};
  if (!view) return [output];
  if (data["image/png"]) return [{ ...output, data }];
  if (String(data["text/plain"]).includes("%|")) return []; // all that is left of a progress bar
  return [output]; // the reader's own widget
}

function saveAsPictures({ model }) {
  const notebook = model.widget_manager?.context?.model;
  if (!notebook?.toJSON || notebook.savesPictures) return;
  const asShown = notebook.toJSON.bind(notebook);
  const still = (cell) =>
    cell.outputs ? { ...cell, outputs: cell.outputs.flatMap(stillOutputs) } : cell;
  notebook.savesPictures = true;
  notebook.toJSON = () => {
    const saved = asShown();
    try {
      return { ...saved, cells: saved.cells.map(still) };
    } catch {
      return saved; // whatever JupyterLab changes, the reader's work is saved
    }
  };
}

