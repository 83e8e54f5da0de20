// The panels of one frame, and what they share: the camera, and what is pointed at or chosen.

/** @import { Board, Choice, Frame, Host, Panel, Reasons, Request, Scene, View } from "./types.js" */
import { BlocksPanel } from "./blocks.js";
import { Camera } from "./camera.js";
import { ChartPanel } from "./chart.js";
import { clamp, element } from "./dom.js";
import { drawnIndex, pointName, ScenePanel } from "./scene.js";
import { TablePanel } from "./table.js";
import { WhyPanel } from "./why.js";

const FIRST_LETTER = "A".charCodeAt(0);
const PANELS = { Scene: ScenePanel, Blocks: BlocksPanel, Chart: ChartPanel, Table: TablePanel };

/** @typedef {{node: HTMLElement, show: (panel: any) => void, draw: () => void}} PanelView */

/**
 * @param {Frame} frame
 * @returns {Scene[]}
 */
export function scenesOf(frame) {
  return frame.panels.filter((panel) => panel.type === "Scene");
}

/**
 * Adds items to a list, or takes them out if they are all there.
 * @param {number[]} list
 * @param {number[]} items
 */
function toggled(list, items) {
  const others = list.filter((each) => !items.includes(each));
  return items.every((each) => list.includes(each)) ? others : [...others, ...new Set(items)];
}

export class Stage {
  /**
   * @param {Host} host
   * @param {Board} board
   * @param {(changes: View) => void} setView
   */
  constructor(host, board, setView) {
    this.host = host;
    this.board = board;
    this.setView = setView;
    this.frame = board.frames[0];
    /** @type {View} */
    this.view = {};
    /** @type {Choice} */
    this.chosen = {};
    /** @type {Choice | null} */
    this.pointed = null;
    this.fadesOthers = false;
    /** @type {Reasons | null} */
    this.reasons = null;
    /** @type {Camera | null} */
    this.ownCamera = null;
    /** @type {Map<number, Camera>} */
    this.otherCameras = new Map();
    /** @type {PanelView[]} */
    this.panels = [];
    this.layout = "";
    this.waitingFrame = 0;
    this.node = element("div", "panels");
    this.why = new WhyPanel(this);
  }

  /** The camera of the first scene, and of all that turn with it. */
  get camera() {
    if (!this.ownCamera) {
      const [{ drawing, view }, { turn, tilt }] = [scenesOf(this.frame)[0], this.view];
      this.ownCamera = new Camera(
        drawing,
        turn === undefined ? view : [Number(turn), Number(tilt)],
      );
    }
    return this.ownCamera;
  }

  /**
   * Another space may lie anywhere, so it has a camera of its own.
   * @param {Scene} scene
   */
  cameraOf({ camera, drawing, view }) {
    if (!camera) return this.camera;
    const own = this.otherCameras.get(camera) ?? new Camera(drawing, view);
    this.otherCameras.set(camera, own);
    return own;
  }

  /**
   * The panel that shows the other space of a match.
   * @param {ScenePanel} panel
   */
  opposite(panel) {
    const scenes = this.panels.filter((each) => each instanceof ScenePanel);
    return scenes.find((each) => each.scene.side && each !== panel);
  }

  /**
   * @param {Board} board
   * @param {Frame} frame
   * @param {View} view
   */
  show(board, frame, view) {
    if (board.subject !== this.board.subject) this.ownCamera = this.pointed = null;
    const turned = view.turn !== this.view.turn || view.tilt !== this.view.tilt;
    Object.assign(this, { board, frame, view });
    if (turned) Object.assign(this.camera, { turn: view.turn, tilt: view.tilt });
    const layout = `${board.grid} ${frame.panels.map(({ type }) => type)}`;
    if (layout !== this.layout) this.arrange(board.grid, frame.panels);
    this.layout = layout;
    for (const [k, panel] of frame.panels.entries()) this.panels[k].show(panel);
    this.explain();
    this.draw();
  }

  /**
   * @param {string} grid
   * @param {Panel[]} panels
   */
  arrange(grid, panels) {
    const rows = grid.split(";");
    this.node.style.setProperty("--areas", rows.map((row) => `"${[...row].join(" ")}"`).join(" "));
    this.node.style.setProperty("--columns", String(rows[0].length));
    this.node.dataset.rows = String(rows.length);
    this.panels = panels.map((panel, k) => {
      const view = new PANELS[panel.type](this, /** @type {never} */ (panel));
      view.node.style.setProperty("--area", String.fromCharCode(FIRST_LETTER + k));
      return view;
    });
    const order = [...new Set(rows.join(""))].map((letter) => letter.charCodeAt(0) - FIRST_LETTER);
    this.node.replaceChildren(...order.flatMap((k) => this.panels[k]?.node ?? []));
  }

  draw() {
    for (const panel of [...this.panels, this.why]) panel.draw();
  }

  explain() {
    const [{ reasons, frame }, point] = [this, this.chosen.points?.at(-1) ?? -1];
    const index =
      reasons && frame.explained < reasons.rows.length ? reasons.points.indexOf(point) : -1;
    this.why.node.hidden = index < 0;
    if (!reasons || index < 0) return;
    const [first, ...others] = scenesOf(frame);
    const where = others.length ? `In the picture called ${first.partition}, ` : "";
    this.why.show(reasons, index, frame.explained, where + pointName(first.drawing, point));
    const total = first.labels.length;
    if (!this.host.live && reasons.points.length < total) {
      const counts = `${reasons.points.length} of the ${total} points`;
      this.why.text.append(` (This page explains ${counts}. A click goes to the nearest of them.)`);
    }
  }

  /** @param {number} cluster */
  clusterName(cluster) {
    return this.board.clusterNames[cluster] ?? String(cluster);
  }

  /** @param {number} cluster */
  clusterColor(cluster) {
    return this.board.palette[cluster % this.board.palette.length];
  }

  brush() {
    const brushes = Math.max(1, ...scenesOf(this.frame).map((scene) => scene.brushes));
    return clamp(Number(this.view.brush), 0, brushes - 1);
  }

  /** @param {Request} request */
  edit(request) {
    this.host.ask({ ...request, subject: this.board.subject });
  }

  /** Redraws once a screen frame, however many events come in. */
  cameraMoved() {
    this.waitingFrame ||= requestAnimationFrame(() => {
      this.waitingFrame = 0;
      this.draw();
    });
  }

  /** Lets the turn and tilt sliders, if there are any, catch up with the camera. */
  cameraRested() {
    const { turn, tilt } = this.camera;
    if ("turn" in this.view) this.setView({ turn: Math.round(turn), tilt: Math.round(tilt) });
  }

  resetCamera() {
    for (const camera of [this.camera, ...this.otherCameras.values()]) camera.reset();
    this.cameraMoved();
    this.cameraRested();
  }

  /**
   * The clusters that stand out in a scene, or null if all look alike.
   * @param {Scene} scene
   */
  litClusters({ partition, labels, by_cluster }) {
    const choices = [this.fadesOthers ? this.pointed : null, this.chosen];
    const lit = choices.flatMap((each) => (each?.partition === partition && each.clusters) || []);
    if (by_cluster) lit.push(...(this.chosen.points ?? [])); // those of a barycenter are clusters
    // A chosen cluster may be gone, at another step or another n.
    return lit.some((cluster) => labels.includes(cluster)) ? new Set(lit) : null;
  }

  /**
   * @param {Choice | null} pointed
   * @param {boolean} fadesOthers Whether the other clusters fade in the scenes.
   */
  pointAt(pointed, fadesOthers) {
    if (JSON.stringify(pointed) === JSON.stringify(this.pointed)) return;
    const scenesChange = fadesOthers || this.fadesOthers;
    Object.assign(this, { pointed, fadesOthers });
    for (const panel of this.panels)
      if (scenesChange || !(panel instanceof ScenePanel)) panel.draw();
  }

  /** @param {Choice} chosen */
  choose(chosen) {
    this.chosen = chosen;
    this.host.chosenChanged(chosen);
    this.explain();
    this.draw();
  }

  /**
   * @param {number} point
   * @param {boolean} adding
   */
  choosePoint(point, adding) {
    const chosen = this.host.live ? point : this.nearestExplained(point);
    const before = adding ? this.chosen : {};
    this.choose({ ...before, points: toggled(before.points ?? [], [chosen]) });
  }

  /**
   * A page may hold reasons for only some of the points.
   * @param {number} point
   */
  nearestExplained(point) {
    if (!this.reasons || this.reasons.points.includes(point)) return point;
    const { drawing } = scenesOf(this.frame)[0];
    const screen = this.camera.project(drawing, 1000, 1000);
    const from = 3 * drawnIndex(drawing, point);
    const distances = Array.from(this.reasons.points, (other) => {
      const to = 3 * drawnIndex(drawing, other);
      return Math.hypot(...[0, 1, 2].map((axis) => screen[to + axis] - screen[from + axis]));
    });
    return this.reasons.points[distances.indexOf(distances.reduce((a, b) => Math.min(a, b)))];
  }

  /**
   * Choosing the same clusters again lets go of them.
   * @param {string} partition
   * @param {number[]} clusters
   * @param {boolean} adding
   */
  chooseClusters(partition, clusters, adding) {
    const before = (this.chosen.partition === partition && this.chosen.clusters) || [];
    const isSame = toggled(before, clusters).length === 0;
    const now = toggled(adding || isSame ? before : [], clusters);
    const points = adding && this.chosen.points ? { points: this.chosen.points } : {};
    this.choose(now.length ? { ...points, partition, clusters: now } : points);
  }
}
