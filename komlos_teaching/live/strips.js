// In a narrow window a wide picture is shown as upright strips, which wrap. The book uses this too.
// Each strip is a window on `--picture`, the CSS background that its parent is given.
function cutIntoStrips(cuts, shape) {
  const edges = [0, ...cuts, 1], strips = document.createElement("div");
  strips.className = "komlos-strips";
  edges.slice(1).forEach((right, i) => {
    const strip = strips.appendChild(document.createElement("div")), share = right - edges[i];
    Object.assign(strip.dataset, { left: edges[i], share });
    Object.assign(strip.style, {
      width: `${share * 900}px`,
      aspectRatio: share * shape,
      backgroundSize: `${100 / share}% 100%`,
      backgroundPositionX: `${(100 * edges[i]) / (1 - share)}%`,
    });
  });
  return strips;
}

