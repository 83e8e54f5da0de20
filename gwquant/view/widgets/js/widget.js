// A whole widget: its controls pick a frame of the board, which the stage then shows.

/** @import { Board, Choice, Control, Frame, Host, Reasons, Value, View } from "./types.js" */
import { ControlBar } from "./controls.js";
import { channelsOf, clamp, element } from "./dom.js";
import { isForNotebook } from "./gestures.js";
import { Stage, scenesOf } from "./stage.js";

const THEME_CHECK_MILLISECONDS = 500;

/**
 * @typedef {object} State
 * @property {Board} board
 * @property {Control[]} controls
 * @property {Reasons | null} reasons
 * @property {View} view
 * @property {Choice} chosen
 */

export class WidgetView {
  /**
   * @param {Host} host
   * @param {State} state
   */
  constructor(host, state) {
    this.host = host;
    this.board = state.board;
    this.view = state.view;
    this.timer = 0;
    this.bar = new ControlBar((control, value) => this.operate(control, value));
    this.stage = new Stage(host, state.board, (changes) => this.setView(changes));
    this.status = element("p", "status");
    this.text = element("p", "text");
    this.hint = element("p", "hint");
    for (const line of [this.status, this.text]) line.setAttribute("role", "status");
    const { bar, status, stage, text, hint } = this;
    this.node = element("div", "widget", bar.node, status, stage.node, text, stage.why.node, hint);
    // Names with dollar signs are no formulas.
    this.node.classList.add("tex2jax_ignore", "mathjax_ignore");
    // A notebook would take arrows and letters for its own shortcuts.
    this.node.addEventListener("keydown", (event) => {
      if (!isForNotebook(event)) event.stopPropagation();
    });
    // No event tells of a new theme on every kind of page, so we watch the colour of the text.
    this.ink = "";
    this.themeTimer = window.setInterval(() => this.followTheme(), THEME_CHECK_MILLISECONDS);
    this.observer = new ResizeObserver(() => this.followTheme() || this.stage.draw());
    this.observer.observe(this.node);
    this.update(state);
  }

  close() {
    this.observer.disconnect();
    clearInterval(this.timer);
    clearInterval(this.themeTimer);
  }

  /** Redraws if the colour of the text has changed, and says whether it did. */
  followTheme() {
    const { color } = getComputedStyle(this.node);
    if (color === this.ink) return false;
    this.ink = color;
    const [red, green, blue] = channelsOf(color);
    this.node.style.colorScheme = red + green + blue > 1.5 * 255 ? "dark" : "light";
    this.stage.draw();
    return true;
  }

  /** @param {Partial<State>} state */
  update({ board = this.board, view = this.view, controls, reasons, chosen }) {
    Object.assign(this, { board, view });
    if (controls) this.bar.describe(controls);
    if (reasons !== undefined) this.stage.reasons = reasons;
    if (chosen) this.stage.chosen = chosen;
    const { frame, stage } = this;
    stage.show(board, frame, view);
    this.bar.showLocal({ ...view, ...frame.at, brush: stage.brush() });
    const brush = this.bar.inputs.get("brush")?.node;
    if (brush) {
      brush.hidden = view.tool !== "paint";
      brush.style.setProperty("--brush", stage.clusterColor(stage.brush()));
    }
    const parts = frame.text.split("**");
    this.text.replaceChildren(...parts.map((part, k) => (k % 2 ? element("b", "", part) : part)));
    this.hint.textContent = scenesOf(frame).length ? this.help() : "";
    if (Boolean(view.play) !== Boolean(this.timer)) {
      clearInterval(this.timer);
      const wait = this.bar.controls.get("play")?.step;
      this.timer = view.play ? window.setInterval(() => this.playOn(), wait) : 0;
    }
  }

  help() {
    const drag = this.stage.camera.turnable ? "Drag to turn, Shift-drag to pan." : "Drag to pan.";
    const chosen = scenesOf(this.frame)[0].by_cluster ? "its cluster" : "it";
    const click = `Click a point to ${this.board.explains ? "see its costs" : `choose ${chosen}`}.`;
    /** @type {Record<string, string>} */
    const byTool = {
      paint: "Drag to paint, Shift-drag to pan.",
      drag: `${click} Drag a point to move it, Shift-drag to pan.`,
    };
    return [
      byTool[String(this.view.tool)] ?? `${click} ${drag} Double-click to reset.`,
      "Pinch, or click and scroll, to zoom.",
      "Keys: arrows, + and -, N for the next point, Enter.",
    ].join(" ");
  }

  /**
   * @param {boolean} busy
   * @param {string} message
   */
  say(busy, message) {
    this.node.setAttribute("aria-busy", String(busy));
    this.status.textContent = busy ? "Computing..." : message;
  }

  /** @returns {Frame} */
  get frame() {
    const fits = (/** @type {Frame} */ { at }) =>
      Object.keys(at).every((name) => at[name] === this.view[name]);
    return this.board.frames.find(fits) ?? this.board.frames[0];
  }

  /** @param {View} changes */
  setView(changes) {
    this.update({ view: { ...this.view, ...changes } });
    this.host.viewChanged(this.view);
  }

  /**
   * The values that lead to the next or the previous frame. Half steps count only if asked for.
   * @param {1 | -1} direction
   * @returns {View | undefined}
   */
  neighbour(direction) {
    const { frames } = this.board;
    const now = frames.indexOf(this.frame);
    const ahead = direction > 0 ? frames.slice(now + 1) : frames.slice(0, now).reverse();
    const next = ahead.find(({ at }) => this.view.halves || !("half" in at));
    return next && { ...("half" in this.view && { half: "average" }), ...next.at };
  }

  playOn() {
    this.setView(this.neighbour(1) ?? { play: false });
  }

  /**
   * @param {Control} control
   * @param {Value} value
   */
  operate({ name, kind, local, max }, value) {
    if (!local)
      this.host.ask(kind === "button" ? { do: "press", name } : { do: "set", name, value });
    else if (kind === "button") this.setView(this.neighbour(name === "forward" ? 1 : -1) ?? {});
    else if (kind === "play" && value && !this.neighbour(1)) this.setView({ play: true, step: 0 });
    else if (kind === "number") this.setView({ [name]: clamp(Number(value), 0, max ?? 0) });
    else this.setView({ [name]: value });
  }
}
