// Draws pyvis's nodes and edges with the vis-network that ships inside pyvis. The drawing is updated in place,
// so the zoom and any dragged positions survive a rerun. Users' text only ever goes in as text.

function library() {
  window.bayesprobeVis ??= new Promise((resolve, reject) => {
    const script = document.createElement("script");
    script.src = new URL("vis-network.js", window.location.href);
    script.onload = () => resolve(window.vis);
    script.onerror = () => {
      window.bayesprobeVis = undefined;
      reject(new Error("The graph library did not load."));
    };
    document.head.append(script);
  });
  return window.bayesprobeVis;
}

function withTooltip(item) {
  const title = document.createElement("div");
  title.textContent = item.title;
  return { ...item, title };
}

function replace(dataSet, items) {
  const wanted = new Set(items.map((item) => item.id));
  dataSet.remove(dataSet.getIds().filter((id) => !wanted.has(id)));
  dataSet.update(items.map(withTooltip));
}

function followTheme(root) {
  const style = getComputedStyle(root);
  const [color, background] = [style.color, style.getPropertyValue("--st-background-color").trim()];
  if (root.inked === color + background) return;
  root.inked = color + background;
  root.ink = { color, background, face: style.fontFamily };
  root.network.setOptions({ edges: { font: { color, strokeColor: background, strokeWidth: 4, face: style.fontFamily } } });
}

function hideTooltip(root) {
  root.querySelector(".vis-tooltip")?.style.setProperty("visibility", "hidden");
}

function fit(root) {
  // With a margin for the names, which vis knows nothing of.
  const places = Object.values(root.network.getPositions());
  const corners = [...root.halos, ...places.map((place) => ({ ...place, radius: 0 }))];
  if (!corners.length) return;
  const span = (axis) => [Math.min(...corners.map((c) => c[axis] - c.radius)), Math.max(...corners.map((c) => c[axis] + c.radius))];
  const [[left, right], [top, bottom]] = [span("x"), span("y")];
  const { clientWidth, clientHeight } = root.querySelector(".bp-canvas");
  const [across, down] = root.halos.length ? [30, 24] : [130, 90];
  const scale = Math.min(1.1, (clientWidth - across) / (right - left), (clientHeight - down) / (bottom - top));
  root.network.moveTo({ position: { x: (left + right) / 2, y: (top + bottom) / 2 }, scale: Math.max(scale, 0.01) });
}

function create(vis, root, options) {
  root.nodes = new vis.DataSet();
  root.edges = new vis.DataSet();
  const network = new vis.Network(root.querySelector(".bp-canvas"), { nodes: root.nodes, edges: root.edges }, options);
  root.network = network;
  const report = (double) => (click) => {
    if (click.nodes.length) root.send({ entity: click.nodes[0], double });
    else if (click.edges.length) root.send({ row: root.edges.get(click.edges[0]).row, double });
  };
  root.onmouseleave = () => hideTooltip(root);
  network.on("click", report(false));
  network.on("doubleClick", report(true));
  // Kept on the window, so that a visit to another screen does not lose the arrangement.
  network.on("beforeDrawing", (context) => drawHalos(root, context));
  network.on("afterDrawing", (context) => {
    drawOverlay(root, context);
    const camera = { position: network.getViewPosition(), scale: network.getScale() };
    (window.bayesprobeScenes ??= {})[root.slot] = { scene: root.scene, camera, places: network.getPositions() };
  });
  for (const button of root.querySelectorAll("[data-zoom]")) {
    const factor = Number(button.dataset.zoom);
    button.onclick = () => (factor ? network.moveTo({ scale: network.getScale() * factor }) : fit(root));
  }
  root.querySelector("[data-save]").onclick = () => saveAsPicture(root);
  const watch = setInterval(() => {
    if (root.isConnected) return followTheme(root);
    clearInterval(watch);
    network.destroy();
  }, 400);
}

function showKeysInUse(root, { nodes, edges, halos }) {
  const used = new Set([...nodes, ...edges].flatMap((item) => [item.kind, item.has_fraud && "has_fraud"]));
  if (halos.some((halo) => halo.is_ring)) used.add("ring");
  for (const key of root.querySelectorAll("[data-kind]")) key.hidden = !used.has(key.dataset.kind);
}

function draw(vis, root, data) {
  const isNew = !root.network;
  const saved = window.bayesprobeScenes?.[data.slot];
  const resumed = isNew && saved?.scene === data.scene ? saved : null;
  Object.assign(root, { mark: data.mark, halos: data.halos, named: data.nodes.toSorted((a, b) => b.rank - a.rank) });
  root.lines = data.edges.filter((edge) => edge.words || data.edges.length <= 60).toSorted((a, b) => (b.bold ?? 0) - (a.bold ?? 0));
  if (isNew) create(vis, root, data.options);
  root.network.setOptions({ interaction: data.options.interaction, edges: { smooth: data.options.edges.smooth } });
  showKeysInUse(root, data);
  const sameScene = root.scene === data.scene;
  const places = sameScene ? root.network.getPositions() : (resumed?.places ?? {});
  const grown = sameScene && data.growths > root.growths;
  Object.assign(root, { scene: data.scene, slot: data.slot, growths: data.growths });
  followTheme(root);
  if (!sameScene) root.edges.clear(); // quicker than taking thousands out one by one
  replace(root.nodes, data.nodes.map((node) => ({ ...node, ...places[node.id] })));
  replace(root.edges, data.edges);
  if (sameScene && !grown) return;
  hideTooltip(root);
  const aim = () => (resumed ? root.network.moveTo(resumed.camera) : fit(root));
  aim();
  if (isNew) root.network.once("afterDrawing", aim); // vis fits a new drawing itself, on its first frame
}

export default function ({ data, parentElement, setTriggerValue }) {
  const root = parentElement.querySelector(".bp-graph");
  root.querySelector(".bp-canvas").style.height = `${data.height}px`;
  // vis reports a double click as a click too, and Streamlit would run the callback twice with the later one.
  root.send = (click) => {
    clearTimeout(root.sending);
    root.sending = setTimeout(() => setTriggerValue("clicked", click));
  };
  root.latest = data;
  library().then((vis) => root.latest === data && draw(vis, root, data));
}
