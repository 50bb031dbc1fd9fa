// The lens's frame: edges to resize it by, and a bar that moves it and names a color. It places the
// filter itself, so that the two never part.

import Clutter from 'gi://Clutter';
import GObject from 'gi://GObject';
import St from 'gi://St';

import {moved, setBox, sizeOf} from './boxes.js';
import {stageBox} from './desktop.js';
import {Reading} from './reading.js';
import {Main, getPointerWatcher} from './ui.js';

const BORDER = 8, LEAST_SIDE = 32, POINTER_MS = 16;

export const Lens = GObject.registerClass(class LivecvdLens extends St.Widget {
    _init(filter, tell, openMenu) {
        super._init({width: 0, height: 0});
        this._filter = filter;
        this._tell = tell;
        this._edges = [0, 1, 2, 3].map(() => this._handle(new St.Widget(), 'livecvd-edge'));
        this._bar = this._handle(new St.BoxLayout(), 'livecvd-bar');
        this._bar.add_child(this._reading = Object.assign(new Reading(), {x_expand: true}));
        this._follow = this._button('Follow', () => tell({event: 'follow'}));
        this._button('Menu', openMenu);
        this._button('×', () => tell({event: 'quit'}));

        Main.layoutManager.connectObject('monitors-changed', () => this.place(filter.area), this);
        // The Shell's watcher rests while the user does.
        const watch = getPointerWatcher().addWatch(POINTER_MS, () => this._track());
        this.connect('notify::mapped', () => this._drop());
        this.connect('destroy', () => watch.remove());
    }

    update(reading, follow) {
        this._reading.write(reading);
        this._follow.label = follow ? 'Hold Shift' : 'Follow';
        this._follow.checked = follow;
        this._track();
    }

    _button(label, action) {
        const button = new St.Button({label});
        button.connect('clicked', action);
        this._bar.add_child(button);
        return button;
    }

    _handle(actor, style_class) {
        Object.assign(actor, {style_class, reactive: true});
        actor.connect('event', (_, event) => this._drag(actor, event));
        this.add_child(actor);
        return actor;
    }

    _track() {
        if (!this.mapped)
            return;
        const [x, y, modifiers] = global.get_pointer(), {area} = this._filter;
        const still = !this._follow.checked || this._grab || Main.modalCount ||
            modifiers & Clutter.ModifierType.SHIFT_MASK;
        const middle = sizeOf(area).map((side, i) => area[i] + (side >> 1));
        this.place(still ? area : moved(area, x - middle[0], y - middle[1]));
        this._tell({event: 'lens', box: this._filter.area, pointer: [x, y]});
    }

    _drag(actor, event) {
        const at = event.get_coords().map(Math.round), {area} = this._filter;
        if (event.type() === Clutter.EventType.BUTTON_PRESS && !this._grab &&
            !(global.stage.get_event_actor(event) instanceof St.Button)) {
            // Within a border of a corner, both its edges move.
            const near = (edge, i) => (i < 2 ? at[i] - edge : edge - at[i - 2]) < BORDER;
            this._start = {at, area, moving: area.map(near)};
            this._grab = global.stage.grab(actor);
        } else if (event.type() === Clutter.EventType.MOTION && this._grab) {
            const {area: old, moving} = this._start;
            const all = moved(old, at[0] - this._start.at[0], at[1] - this._start.at[1]);
            const limited = (edge, i) => i < 2
                ? Math.min(edge, old[i + 2] - LEAST_SIDE) : Math.max(edge, old[i - 2] + LEAST_SIDE);
            const resized = all.map((edge, i) => moving[i] ? limited(edge, i) : old[i]);
            this.place(actor === this._bar ? all : resized);
        } else if (event.type() === Clutter.EventType.BUTTON_RELEASE) {
            this._drop();
        }
        return Clutter.EVENT_PROPAGATE;
    }

    _drop() {
        this._grab?.dismiss();
        this._grab = null;
    }

    place(wanted) {
        const area = onStage(wanted), [left, top, right, bottom] = area;
        const [a, b, c, d] = area.map((edge, i) => edge + (i < 2 ? -BORDER : BORDER));
        this._filter.place(area);
        [[a, b, left, d], [a, b, c, top], [right, b, c, d], [a, bottom, c, d]]
            .forEach((box, i) => setBox(this._edges[i], box));
        this._bar.style = `min-width: ${(c - a) / scaleOfStyles() - 2}px;`; // less its border
        const {width, height} = this._bar, y = b - height >= Main.panel.height ? b - height : d;
        this._bar.set_position(...onStage([a, y, a + width, y + height]).slice(0, 2));
    }
});

const scaleOfStyles = () => St.ThemeContext.get_for_stage(global.stage).scale_factor;

/** Moved, and if need be shrunk, to lie on the desktop. */
function onStage(box) {
    const room = sizeOf(stageBox()), size = sizeOf(box).map((side, i) => Math.min(side, room[i]));
    return moved([0, 0, ...size], ...size.map((side, i) => Math.clamp(box[i], 0, room[i] - side)));
}
