// A scene's panel: the picture with its title and legend, and what pointers and keys do to it.

/** @import { Drag, Spot } from "./gestures.js" */
/** @import { Stage } from "./stage.js" */
/** @import { Drawing, Scene } from "./types.js" */
import { ARROWS, cssColor, digits, element, focusable, scaleBar, swatch, Tip } from "./dom.js";
import { listen, listenToKeys } from "./gestures.js";
import { Picture, shortened } from "./picture.js";
import { looking, moving, painting } from "./tools.js";

const [POINTER_REACH, PIXELS_PER_KEY, ZOOM_PER_KEY, MOST_POINTS_UNFADED] = [14, 20, 1.3, 3];
const SCENE_KEYS =
  "Points by cluster. Arrows turn or pan, plus and minus zoom, 0 resets the view. " +
  "N and P go to the next and the previous point, and Enter chooses it.";

/**
 * Where a point of the space is among the drawn ones, or -1.
 * @param {Drawing} drawing
 * @param {number} point
 */
export function drawnIndex({ shown }, point) {
  return shown[point] === point ? point : shown.indexOf(point);
}

/**
 * @param {Drawing} drawing
 * @param {number} point Its index in the space.
 */
export function pointName(drawing, point) {
  const name = drawing.names[drawnIndex(drawing, point)];
  return name === undefined || name === String(point) ? `point ${point}` : name;
}

export class ScenePanel {
  /**
   * @param {Stage} stage
   * @param {Scene} scene
   */
  constructor(stage, scene) {
    this.stage = stage;
    this.scene = scene;
    this.picture = new Picture();
    this.area = element("div", "area", this.picture.edges, this.picture.canvas);
    this.tip = new Tip(this.area);
    this.title = element("div", "title");
    this.legend = element("div", "legend");
    this.node = element("div", "scene", this.title, this.area, this.legend);
    /** The drawn point under the pointer or the keyboard's cursor. */
    this.current = -1;
    /** In a match: the drawn partner of the point that is current on the other side. */
    this.partner = -1;
    focusable(this.area, SCENE_KEYS);
    listen(this.area, {
      hover: (spot) => this.pointTo(spot ? this.picture.pointAt(spot, POINTER_REACH) : -1),
      tap: (_, event) => this.tool === "paint" || this.choose(event.shiftKey),
      drag: (spot, event) => this.startDrag(spot, event.shiftKey),
      zoom: (factor, spot) => this.zoom(factor, spot),
    });
    listenToKeys(this.area, (event) => this.press(event));
    this.area.ondblclick = () => this.tool === "paint" || stage.resetCamera();
  }

  get camera() {
    return this.stage.cameraOf(this.scene);
  }

  /** The chosen points. In a match they are of the first space, and the second has their partners. */
  get chosen() {
    const points = this.picksClusters ? [] : (this.stage.chosen.points ?? []);
    const first = this.scene.side === "second" && this.stage.opposite(this)?.scene;
    if (!first) return points;
    return points.map((point) => first.partners?.[drawnIndex(first.drawing, point)] ?? -1);
  }

  get picksClusters() {
    return this.scene.coarse || this.scene.by_cluster;
  }

  get tool() {
    const { tool } = this.stage.view;
    if (tool === "paint" && this.scene.brushes) return "paint";
    return tool === "drag" && this.scene.movable ? "drag" : "look";
  }

  /** @param {Scene} scene */
  show(scene) {
    this.scene = scene;
    this.title.textContent = scene.title;
    this.area.dataset.tool = this.tool;
    const { palette, title, words, range, legend } = scene.coloring;
    const entries = legend.map((code) => {
      const word = shortened(words[code] ?? this.stage.clusterName(code));
      return element("span", "", swatch(cssColor(palette, code)), word);
    });
    // The last colour of a scale's palette is for missing values.
    const missing = palette.length / 3 - 1;
    if (range) entries.push(scaleBar(palette, missing, range));
    if (range && scene.coloring.codes.includes(missing)) {
      entries.push(element("span", "", swatch(cssColor(palette, missing)), "missing"));
    }
    const note = scene.drawing.note && element("span", "note", scene.drawing.note);
    this.legend.replaceChildren(entries.length ? title : "", ...entries, note);
    if (this.current >= scene.labels.length) this.current = -1;
  }

  /**
   * Shows an edit before Python has answered.
   * @param {Scene} scene
   */
  preview(scene) {
    this.scene = scene;
    this.draw();
  }

  draw() {
    const { scene, stage } = this;
    const ringed = this.chosen
      .map((point) => drawnIndex(scene.drawing, point))
      .filter((k) => k >= 0);
    const [faded, lit] = [new Uint8Array(scene.labels.length), stage.litClusters(scene)];
    if (lit) {
      for (let k = 0; k < faded.length; k++) faded[k] = lit.has(scene.labels[k]) ? 0 : 1;
      for (const k of ringed) faded[k] = 0;
    } else if (ringed.length > MOST_POINTS_UNFADED) {
      faded.fill(1);
      for (const k of ringed.splice(0, Infinity)) faded[k] = 0;
    }
    if (this.partner >= 0) ringed.push(this.partner);
    this.picture.draw(scene, this.camera, faded, ringed);
    this.showTip();
  }

  showTip() {
    const { drawing, coloring, labels, coarse, partners } = this.scene;
    const [k, other] = [this.partner < 0 ? this.current : this.partner, this.stage.opposite(this)];
    if (k < 0) return this.tip.hide();
    const lines = partners ? [] : [`cluster ${this.stage.clusterName(labels[k])}`];
    if (partners && other && this.partner < 0) {
      const name = pointName(other.scene.drawing, partners[k]);
      lines.push(partners[k] < 0 ? "no partner" : `partner: ${name}`);
    }
    if (!coarse) lines.unshift(pointName(drawing, drawing.shown[k]));
    lines.push(`weight ${digits(drawing.weights[k])}`);
    const value = coloring.values ? digits(coloring.values[k]) : coloring.words[coloring.codes[k]];
    if (value !== undefined) lines.push(`${coloring.title}: ${value}`);
    this.tip.show(lines, ...this.picture.spot(k));
  }

  /** @param {number} k */
  pointTo(k) {
    const { labels, partition, partners } = this.scene;
    const other = this.stage.opposite(this);
    this.current = k;
    if (other && partners) {
      this.showPartner(-1);
      other.current = -1;
      other.showPartner(k < 0 ? -1 : drawnIndex(other.scene.drawing, partners[k]));
      other.showTip();
    }
    this.showTip();
    this.stage.pointAt(k < 0 ? null : { partition, clusters: [labels[k]] }, this.picksClusters);
  }

  /** @param {number} k */
  showPartner(k) {
    if (k === this.partner) return;
    this.partner = k;
    this.draw();
  }

  /** @param {boolean} adding */
  choose(adding) {
    const [{ stage, scene }, k] = [this, this.current];
    if (k < 0) stage.choose(adding ? stage.chosen : {});
    else if (this.picksClusters) stage.chooseClusters(scene.partition, [scene.labels[k]], adding);
    else if (scene.side !== "second" || !scene.partners)
      stage.choosePoint(scene.drawing.shown[k], adding);
    else if (scene.partners[k] >= 0) stage.choosePoint(scene.partners[k], adding);
  }

  /**
   * @param {Spot} spot
   * @param {boolean} panning
   * @returns {Drag}
   */
  startDrag(spot, panning) {
    this.pointTo(-1);
    if (this.tool === "paint" && !panning) return painting(this, spot);
    const point = this.tool === "drag" && !panning ? this.picture.pointAt(spot, POINTER_REACH) : -1;
    return point < 0 ? looking(this, panning) : moving(this, point);
  }

  /**
   * @param {number} factor
   * @param {Spot} [spot]
   */
  zoom(factor, spot) {
    const middle = [this.area.clientWidth / 2, this.area.clientHeight / 2];
    const fixed = middle.map((value, axis) => (spot ? spot[axis] - value : 0));
    this.camera.zoomBy(factor, fixed);
    this.stage.cameraMoved();
  }

  /** @param {KeyboardEvent} event */
  press({ key, shiftKey }) {
    const [arrow, k, count] = [ARROWS[key], this.current, this.scene.labels.length];
    if (arrow) {
      const drag =
        this.tool === "drag" && k >= 0 && !shiftKey ? moving(this, k) : looking(this, shiftKey);
      drag.move([0, 0], [PIXELS_PER_KEY * arrow[0], PIXELS_PER_KEY * arrow[1]]);
      drag.end(true);
    } else if (key === "+" || key === "=") this.zoom(ZOOM_PER_KEY);
    else if (key === "-") this.zoom(1 / ZOOM_PER_KEY);
    else if (key === "0") this.stage.resetCamera();
    else if (key.toLowerCase() === "n") this.pointTo((k + 1) % count);
    else if (key.toLowerCase() === "p") this.pointTo((Math.max(k, 0) + count - 1) % count);
    else if (key === "Escape") this.stage.choose({});
    else if (key !== "Enter" && key !== " ") return false;
    else if (this.tool === "paint" && k >= 0) painting(this, this.picture.spot(k)).end(true);
    else this.choose(shiftKey);
    return true;
  }
}
