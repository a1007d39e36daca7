// The browser's half of checklist.py. Names come from users' files, so they go in as text.
function render({ model, el }) {
  el.classList.add("komlos-checklist");
  const boxes = () => [...el.querySelectorAll("input")];

  function show() {
    const lines = model.get("lines");
    // The boxes are kept when they can be, so that the keyboard keeps its place.
    if (el.children.length !== lines.length) {
      el.innerHTML = '<label><input type="checkbox"><b></b><span></span></label>'.repeat(lines.length);
    }
    lines.forEach(([name, remark], i) => {
      const [box, title, note] = el.children[i].children;
      box.checked = model.get("index").includes(i);
      [title.textContent, note.textContent] = [name, remark];
    });
  }
  el.onchange = () => {
    model.set("index", boxes().flatMap((box, i) => (box.checked ? [i] : [])));
    model.save_changes();
  };
  model.on("change:lines", show);
  model.on("change:index", show);
  show();
}

export default { render };
