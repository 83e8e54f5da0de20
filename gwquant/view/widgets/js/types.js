// The shapes of what Python sends. Arrays are flat, and a scene counts only its drawn points.

/** @typedef {Uint8Array | Uint16Array | Int32Array | Float32Array | Float64Array} Numbers */
/** @typedef {string | number | boolean | null} Value */
/** @typedef {Record<string, Value>} View The values of the local controls. */

/**
 * @typedef {object} Control
 * @property {string} name
 * @property {"menu" | "stops" | "slider" | "number" | "check" | "button" | "play"} kind
 * @property {string} label
 * @property {number} row
 * @property {boolean} local
 * @property {Value} value
 * @property {string[]} options
 * @property {number | null} min
 * @property {number | null} max
 * @property {number} step
 * @property {boolean} disabled
 */

/**
 * @typedef {object} Drawing
 * @property {Numbers} places Two or three coordinates a point.
 * @property {Numbers} weights
 * @property {Numbers} shown Each point's index in the space, in rising order.
 * @property {string[]} names
 * @property {Numbers | null} edges
 * @property {Numbers | null} faces
 * @property {string} note
 * @property {boolean} arrows Whether the edges have a direction.
 */

/**
 * @typedef {object} Coloring
 * @property {Numbers} palette Red, green and blue for each code.
 * @property {Numbers} codes
 * @property {string} title
 * @property {string[]} words
 * @property {Numbers | null} values
 * @property {[number, number] | null} range
 * @property {number[]} legend
 */

/**
 * @typedef {object} Scene
 * @property {"Scene"} type
 * @property {Drawing} drawing
 * @property {Coloring} coloring
 * @property {Numbers} labels
 * @property {string} title
 * @property {Numbers} marked
 * @property {[number, number]} view
 * @property {string} partition
 * @property {number} brushes
 * @property {boolean} movable
 * @property {boolean} coarse
 * @property {"" | "first" | "second"} side Of a match.
 * @property {Numbers | null} partners For each drawn point, its index in the other space.
 * @property {number} camera Scenes with the same number are turned together.
 * @property {boolean} by_cluster Whether pointing and clicking pick a whole cluster.
 */

/**
 * @typedef {object} Blocks
 * @property {"Blocks"} type
 * @property {{points: Numbers, values: Numbers, names: string[], note: string}} sample
 * @property {Numbers} order
 * @property {Numbers} clusters
 * @property {Numbers} counts
 * @property {Numbers} means
 * @property {string} title
 * @property {string} partition
 */

/**
 * @typedef {object} Mark
 * @property {"line" | "dashed" | "curve" | "dots" | "ring" | "band" | "bars"} kind
 * @property {ArrayLike<number>} x
 * @property {ArrayLike<number>} y
 * @property {string} color
 * @property {string} label
 * @property {ArrayLike<number> | null} [top]
 * @property {string[]} [tips]
 * @property {number} [size] Of dots and rings, against the usual one.
 * @property {string[]} [colors] One for each bar.
 */

/**
 * @typedef {object} Chart
 * @property {"Chart"} type
 * @property {Mark[]} marks
 * @property {string} xlabel
 * @property {string} ylabel
 * @property {string} title
 * @property {"linear" | "log" | "steps"} scale
 * @property {[number, number] | null} ylim
 */

/**
 * @typedef {object} Table
 * @property {"Table"} type
 * @property {string[]} columns
 * @property {string[][]} rows
 * @property {Numbers} clusters
 * @property {string} partition
 */

/** @typedef {Scene | Blocks | Chart | Table} Panel */
/** @typedef {{at: View, panels: Panel[], text: string, explained: number}} Frame */

/**
 * @typedef {object} Board
 * @property {Frame[]} frames
 * @property {string} grid
 * @property {string} subject
 * @property {boolean} explains
 * @property {string[]} palette The clusters' colours, which repeat.
 * @property {Numbers} scale Red, green and blue along the scale for real values.
 * @property {string} ink Marks of this colour take that of the page's text.
 * @property {string[]} clusterNames
 */

/**
 * @typedef {object} Reasons
 * @property {Numbers} points
 * @property {Numbers} profiles If the gauge is directed, outgoing and then incoming.
 * @property {Numbers} costs
 * @property {Numbers} labels
 * @property {Numbers} targets
 * @property {Numbers} rivals
 * @property {Record<string, Numbers>[]} rows
 * @property {Numbers | null} features Their part of the costs.
 */

/**
 * Points by their index in the space, and clusters of one partition.
 * @typedef {{points?: number[], partition?: string, clusters?: number[]}} Choice
 */

/** @typedef {{do: string} & Record<string, unknown>} Request */

/**
 * Whoever stands behind a widget: a kernel, or a page's precomputed states.
 * @typedef {object} Host
 * @property {(request: Request) => void} ask
 * @property {(view: View) => void} viewChanged
 * @property {(chosen: Choice) => void} chosenChanged
 * @property {boolean} live
 */

export {};
