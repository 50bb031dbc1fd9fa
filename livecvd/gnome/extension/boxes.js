// A box is [left, top, right, bottom], without its right and bottom edges.

export const boxOf = ({x, y, width, height}) => [x, y, x + width, y + height];
export const sizeOf = ([left, top, right, bottom]) => [right - left, bottom - top];
export const extent = box => sizeOf(box).reduce((product, side) => product * Math.max(side, 0), 1);
export const moved = (box, across, down) => box.map((edge, i) => edge + (i % 2 ? down : across));
export const overlap = (a, b) => a.map((edge, i) => (i < 2 ? Math.max : Math.min)(edge, b[i]));
export const span = (a, b) => a.map((edge, i) => (i < 2 ? Math.min : Math.max)(edge, b[i]));

/** The whole pixels that hold a box once it is scaled. */
export const pixelsOf = (box, scale) =>
    box.map((edge, i) => (i < 2 ? Math.floor : Math.ceil)(edge * scale));

export function checkedBox(box) {
    if (!Array.isArray(box) || box.length !== 4 || !box.every(Number.isFinite) || !extent(box))
        throw new Error('a box is malformed');
    return box;
}

export function setBox(actor, box) {
    actor.set_position(box[0], box[1]);
    actor.set_size(...sizeOf(box));
}
