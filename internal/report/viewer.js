// The viewer shows a Card. The report and the page of hulltour serve share it.
"use strict";

const ZOOM_STEP = 2.5;
const DEEPEST_ZOOM = 250;
// An arrow key moves the view by this share of its size.
const PAN_STEP = 0.2;
// A pointer that moves fewer pixels than this has clicked, not dragged.
const CLICK_SLACK = 5;
// Lines grow only a little as the view closes in, while holes stay to scale.
const LINE_THINNING = 0.8;

// element makes one. Children that are strings become text, never markup.
function element(tag, properties = {}, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

// drawing parses an SVG of ours, which holds no text of a user's.
function drawing(svg) {
  return new DOMParser().parseFromString(svg, "image/svg+xml").documentElement;
}

function boardViewer(card) {
  const panels = element("div", { className: "panels" }, ...card.panels.map(panel => panelFigure(card, panel)));
  const tools = (card.tools ?? []).map((tool, number) => toolSwitch(panels, tool, number));
  const marks = (card.marks ?? []).map(mark => element("span", {}, drawing(mark.svg), mark.label));
  const hint = element("span", {}, "Click or press + to zoom; drag or use the arrows to move");
  return element("div", { className: "board" },
    element("p", { className: "caption" }, card.caption),
    element("div", { className: "controls" }, element("span", { className: "tools" }, ...tools), zoomControls(panels)),
    panels,
    element("p", { className: "marks" }, ...marks, hint));
}

function panelFigure(card, panel) {
  const frame = element("div", { className: "frame", tabIndex: 0, role: "img", ariaLabel: `${panel.title}: ${card.name}` }, drawing(panel.svg));
  return element("figure", {}, element("figcaption", {}, element("b", {}, `${panel.title}: `), panel.figures), frame);
}

function toolSwitch(panels, tool, number) {
  const box = element("input", { type: "checkbox", checked: true });
  box.style.accentColor = tool.colour;
  box.addEventListener("change", () => {
    for (const part of panels.querySelectorAll(`[data-tool="${number}"]`)) part.classList.toggle("off", !box.checked);
  });
  return element("label", {}, box, tool.label);
}

// View is the part of the board that both panels show. Places are shares of a panel, from 0 to 1.
class View {
  constructor(panels) {
    this.panels = panels;
    this.drawings = panels.querySelectorAll(".panel");
    const { x, y, width, height } = this.drawings[0].viewBox.baseVal;
    this.whole = { x, y, width, height };
    this.box = this.whole;
    const lines = panels.querySelectorAll(".points, .panel, .panel > [stroke-width]");
    this.lineWidths = new Map([...lines].map(line => [line, line.getAttribute("stroke-width")]));
  }

  // zoom keeps one place where it is.
  zoom(factor, across = 0.5, down = 0.5) {
    const scale = Math.min(Math.max(this.box.width / this.whole.width / factor, 1 / DEEPEST_ZOOM), 1);
    const width = this.whole.width * scale;
    const height = this.whole.height * scale;
    for (const [line, lineWidth] of this.lineWidths) line.setAttribute("stroke-width", lineWidth * scale ** LINE_THINNING);
    this.panels.classList.toggle("zoomed", scale < 1);
    this.show({ x: this.box.x + across * (this.box.width - width), y: this.box.y + down * (this.box.height - height), width, height });
  }

  reset() {
    this.zoom(0);
  }

  pan(across, down) {
    this.show({ ...this.box, x: this.box.x + across * this.box.width, y: this.box.y + down * this.box.height });
  }

  show({ x, y, width, height }) {
    const within = (value, start, room) => Math.min(Math.max(value, start), start + room);
    this.box = { x: within(x, this.whole.x, this.whole.width - width), y: within(y, this.whole.y, this.whole.height - height), width, height };
    for (const svg of this.drawings) svg.setAttribute("viewBox", `${this.box.x} ${this.box.y} ${width} ${height}`);
  }
}

function zoomControls(panels) {
  const view = new View(panels);
  for (const frame of panels.querySelectorAll(".frame")) {
    followPointer(frame, view);
    followKeys(frame, view);
  }
  return element("span", { className: "zoom" },
    element("button", { ariaLabel: "Zoom in", onclick: () => view.zoom(ZOOM_STEP) }, "+"),
    element("button", { ariaLabel: "Zoom out", onclick: () => view.zoom(1 / ZOOM_STEP) }, "−"),
    element("button", { className: "whole", onclick: () => view.reset() }, "Whole board"));
}

function followPointer(frame, view) {
  let last = null;
  let travelled = 0;
  frame.addEventListener("pointerdown", event => {
    last = event;
    travelled = 0;
    frame.setPointerCapture(event.pointerId);
  });
  frame.addEventListener("pointermove", event => {
    if (!frame.hasPointerCapture(event.pointerId)) return;
    const across = last.clientX - event.clientX;
    const down = last.clientY - event.clientY;
    last = event;
    travelled += Math.hypot(across, down);
    view.pan(across / frame.clientWidth, down / frame.clientHeight);
  });
  frame.addEventListener("click", event => {
    if (travelled >= CLICK_SLACK) return;
    view.zoom(event.shiftKey ? 1 / ZOOM_STEP : ZOOM_STEP, event.offsetX / frame.clientWidth, event.offsetY / frame.clientHeight);
  });
}

function followKeys(frame, view) {
  const actions = new Map([
    ["+", () => view.zoom(ZOOM_STEP)],
    ["=", () => view.zoom(ZOOM_STEP)],
    ["-", () => view.zoom(1 / ZOOM_STEP)],
    ["0", () => view.reset()],
    ["ArrowLeft", () => view.pan(-PAN_STEP, 0)],
    ["ArrowRight", () => view.pan(PAN_STEP, 0)],
    ["ArrowUp", () => view.pan(0, -PAN_STEP)],
    ["ArrowDown", () => view.pan(0, PAN_STEP)],
  ]);
  frame.addEventListener("keydown", event => {
    const isForBrowser = event.ctrlKey || event.metaKey || event.altKey;
    if (isForBrowser || !actions.has(event.key)) return;
    event.preventDefault();
    actions.get(event.key)();
  });
}
