// What is drawn under and over the graph, at a size that does not change with the zoom: the groups' discs, what
// audits found, the marked transaction, and as many names as fit, the most important first.
const ACCENT = "#7a72e8";
const FRAUD = "#D55E00";
const RING = "#CC79A7";
const PIXELS_FOR_EACH_NAME = 24_000;

function drawHalos(root, context) {
  for (const { x, y, radius, is_ring } of root.halos) {
    context.beginPath();
    context.arc(x, y, radius * 0.95, 0, 2 * Math.PI);
    context.fillStyle = is_ring ? RING + "38" : "#8a93a31c";
    context.fill();
    if (!is_ring) continue;
    Object.assign(context, { strokeStyle: RING, lineWidth: 1.5 / root.network.getScale() });
    context.stroke();
  }
}

function drawOverlay(root, context) {
  const { network } = root;
  const scale = network.getScale();
  const canvas = root.querySelector(".bp-canvas");
  const onScreen = (id) => {
    const node = network.body.nodes[id];
    return node && { ...network.canvasToDOM(node), radius: node.options.size * scale };
  };
  context.save();
  context.setTransform(window.devicePixelRatio, 0, 0, window.devicePixelRatio, 0, 0);
  Object.assign(context, { textAlign: "center", textBaseline: "middle", lineJoin: "round" });
  const room = new Room(canvas.clientWidth, canvas.clientHeight);
  room.take(boxAround(canvas.clientWidth - 80, 18, 160, 36)); // the buttons
  const [from, to] = root.mark ? [onScreen(root.mark.source), onScreen(root.mark.target)] : [];
  const visible = root.named.map((node) => ({ node, at: onScreen(node.id) })).filter(({ at }) => at && room.holds(at));
  const lines = root.lines.map((edge) => ({ edge, path: pathOf(network, edge, onScreen) })).filter(({ path }) => path);
  for (const { edge, path } of lines.toReversed()) if (edge.bold) drawFinding(context, edge, path);
  for (const { node, at } of visible) if (node.has_fraud) drawOutline(context, at);
  for (const { edge, path } of lines) room.avoid((edge.bold ? path : path.slice(-8)).map(({ x, y }) => boxAround(x, y, 6, 6)));
  if (from && to) drawMark(root, context, room, from, to);
  const isSparse = visible.length <= 56;
  const standsOut = ({ node, at }) => isSparse || node.has_fraud || node.shape === "diamond" || at.radius > 9;
  for (const { at } of visible.filter(standsOut)) {
    room.take(boxAround(at.x, at.y, 1.6 * at.radius, 1.6 * at.radius));
  }
  for (const ring of root.halos.filter((halo) => halo.is_ring && halo.radius * scale < 60)) {
    const { x, y } = network.canvasToDOM(ring);
    room.take(boxAround(x, y, 1.2 * ring.radius * scale, 1.2 * ring.radius * scale));
  }
  root.shownNames = [];
  const most = isSparse ? 56 : (canvas.clientWidth * canvas.clientHeight) / PIXELS_FOR_EACH_NAME;
  for (const { node, at } of visible.slice(0, 4 * most)) {
    if (root.shownNames.length < most && drawName(root, context, room, node, at)) root.shownNames.push(node.name);
  }
  root.shownWords = lines.filter((line) => line.edge.words && drawWords(root, context, room, line)).map(({ edge }) => edge.words);
  context.restore();
}

// The points of a line on screen, from the rim of one party to that of the other.
function pathOf(network, edge, onScreen) {
  const shape = network.body.edges[edge.id]?.edgeType;
  if (!shape) return null;
  const ends = [onScreen(edge.from), onScreen(edge.to)];
  if (edge.from === edge.to) return [0, 1].map((step) => ({ x: ends[0].x + 20 * (1 - step) + 6, y: ends[0].y - 20 * (1 - step) - 6 }));
  const points = Array.from({ length: 61 }, (_, step) => network.canvasToDOM(shape.getPoint(step / 60)));
  const clear = points.filter((point) => ends.every((end) => Math.hypot(point.x - end.x, point.y - end.y) > end.radius + 4));
  return clear.length > 1 ? clear : points;
}

function drawFinding(context, edge, path) {
  const [tip, head] = [path.at(-1), 7 + edge.bold];
  const shaft = path.filter((point) => Math.hypot(point.x - tip.x, point.y - tip.y) > 0.7 * head);
  const neck = shaft.at(-1) ?? path[0];
  Object.assign(context, { strokeStyle: edge.color.highlight, fillStyle: edge.color.highlight, lineWidth: edge.bold });
  context.setLineDash(edge.dashes || []);
  context.beginPath();
  for (const { x, y } of shaft) context.lineTo(x, y);
  context.stroke();
  context.setLineDash([]);
  const back = Math.atan2(neck.y - tip.y, neck.x - tip.x);
  context.beginPath();
  context.moveTo(tip.x, tip.y);
  for (const turn of [-0.5, 0.5]) context.lineTo(tip.x + 1.15 * head * Math.cos(back + turn), tip.y + 1.15 * head * Math.sin(back + turn));
  context.fill();
}

function drawOutline(context, { x, y, radius }) {
  Object.assign(context, { strokeStyle: FRAUD, lineWidth: 3 });
  context.beginPath();
  context.arc(x, y, Math.max(radius + 1, 5), 0, 2 * Math.PI);
  context.stroke();
}

// Touching the line, so that there is no doubt which it is about.
function drawWords(root, context, room, { edge, path }) {
  context.font = `${edge.bold ? 600 : 400} 11px ${root.ink.face}`;
  const lines = edge.words.split(", ");
  const width = Math.max(...lines.map((line) => context.measureText(line).width)) + 7;
  const spots = [0.5, 0.38, 0.62, 0.26, 0.74].map((share) => path[Math.floor(share * path.length)]);
  const [height, isLevel] = [12 * lines.length, Math.abs(path[0].y - path.at(-1).y) < 25];
  const lifts = isLevel ? [height / 2 + 3, 0, -height / 2 - 3] : [0];
  const box = room.firstFree(lifts.flatMap((lift) => spots.map(({ x, y }) => boxAround(x, y - lift, width, height))), false);
  if (!box) return false;
  Object.assign(context, { fillStyle: root.ink.background, strokeStyle: edge.color.highlight, lineWidth: 1 });
  context.beginPath();
  context.roundRect(box.x - width / 2, box.y - box.height / 2 - 1, width, box.height + 2, 4);
  context.fill();
  context.stroke();
  write(root, context, lines, box, false);
  return true;
}

function write(root, context, lines, box, isOutlined = true) {
  Object.assign(context, { strokeStyle: root.ink.background, fillStyle: root.ink.color, lineWidth: 3.5 });
  lines.forEach((line, number) => {
    const y = box.y + (box.height / lines.length) * (number - (lines.length - 1) / 2);
    if (isOutlined) context.strokeText(line, box.x, y);
    context.fillText(line, box.x, y);
  });
}

function boxAround(x, y, width, height) {
  return { x, y, width, height };
}

class Room {
  constructor(width, height) {
    Object.assign(this, { width, height, taken: [], avoided: [] });
  }
  holds({ x, y, width = 0, height = 0 }) {
    return x >= width / 2 && y >= height / 2 && x <= this.width - width / 2 && y <= this.height - height / 2;
  }
  take(box) {
    this.taken.push(box);
  }
  // These are covered only if there is nowhere else.
  avoid(boxes) {
    this.avoided.push(...boxes);
  }
  firstFree(boxes, isFussy = true) {
    const apart = (a, b) => Math.abs(a.x - b.x) * 2 >= a.width + b.width || Math.abs(a.y - b.y) * 2 >= a.height + b.height;
    const possible = boxes.filter((box) => this.holds(box) && this.taken.every((other) => apart(box, other)));
    const free = possible.find((box) => !isFussy || this.avoided.every((other) => apart(box, other))) ?? possible[0];
    if (free) this.take(free);
    return free;
  }
}

function placesBeside({ x, y, radius }, width, height) {
  const [across, down] = [radius + width / 2 + 3, radius + height / 2 + 2];
  const steps = [[0, down], [0, -down], [across, 0], [-across, 0], [across, down], [-across, down], [across, -down], [-across, -down]];
  return steps.map(([dx, dy]) => boxAround(x + dx, y + dy, width, height));
}

function drawName(root, context, room, node, at) {
  context.font = `${node.has_fraud || node.kind === "corrupt" ? 600 : 400} 12px ${root.ink.face}`;
  for (const lines of waysToBreak(node)) {
    const width = Math.max(...lines.map((line) => context.measureText(line).width)) + 4;
    const box = room.firstFree(placesBeside(at, width, 14 * lines.length));
    if (!box) continue;
    write(root, context, lines, box);
    return true;
  }
  return false;
}

function waysToBreak({ name, aside }) {
  const after = aside ? ` · ${aside}` : "";
  const space = name.indexOf(" ", name.length / 3);
  const ways = [[name + after]];
  if ((name + after).length > 20) ways.unshift(space > 0 && aside.length < 9 ? [name.slice(0, space), name.slice(space + 1) + after] : [name, aside].filter(Boolean));
  return ways;
}

function drawMark(root, context, room, from, to) {
  const length = Math.hypot(to.x - from.x, to.y - from.y);
  Object.assign(context, { strokeStyle: ACCENT, fillStyle: ACCENT, lineWidth: 2.5 });
  for (const end of [from, to]) {
    context.beginPath();
    context.arc(end.x, end.y, end.radius + 4, 0, 2 * Math.PI);
    context.stroke();
    room.take(boxAround(end.x, end.y, 2 * end.radius, 2 * end.radius));
  }
  const along = (distance, aside = 0) => {
    const [dx, dy] = [(to.x - from.x) / length, (to.y - from.y) / length];
    return [from.x + dx * distance - dy * aside, from.y + dy * distance + dx * aside];
  };
  // Between two that nearly touch, the arrow goes from middle to middle.
  const [start, tip] = length - from.radius - to.radius > 16 ? [from.radius + 4, length - to.radius - 4] : [0, length];
  if (length) {
    const neck = Math.max(start, tip - 13);
    context.beginPath();
    const outline = [[start, 2], [neck, 2], [neck, 7], [tip, 0], [neck, -7], [neck, -2], [start, -2]];
    for (const point of outline) context.lineTo(...along(...point));
    context.fill();
    for (let distance = start + 4; distance < Math.min(tip, 3000); distance += 7) room.take(boxAround(...along(distance), 11, 11));
  }
  context.font = `600 12px ${root.ink.face}`;
  const [x, y] = length ? along(length / 2) : [from.x, from.y];
  const width = context.measureText(root.mark.words).width + 12;
  const beside = [7, from.radius + 8, 30].flatMap((radius) => placesBeside({ x, y, radius }, width, 18).map((box, at, all) => all[at ^ 1]));
  const box = room.firstFree(beside);
  if (!box) return;
  context.beginPath();
  context.roundRect(box.x - width / 2, box.y - 9, width, 18, 9);
  context.fill();
  context.fillStyle = "#ffffff";
  context.fillText(root.mark.words, box.x, box.y + 0.5);
}

function saveAsPicture(root) {
  const drawn = root.querySelector(".bp-canvas canvas");
  const picture = Object.assign(document.createElement("canvas"), { width: drawn.width, height: drawn.height });
  const context = picture.getContext("2d");
  context.fillStyle = root.ink.background;
  context.fillRect(0, 0, picture.width, picture.height);
  context.drawImage(drawn, 0, 0);
  Object.assign(document.createElement("a"), { href: picture.toDataURL("image/png"), download: "network.png" }).click();
}
