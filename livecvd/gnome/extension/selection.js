// Asking for a drag or a click anywhere on the desktop. The Shell's SelectArea misreads a click.

import Clutter from 'gi://Clutter';
import St from 'gi://St';

import {setBox, span} from './boxes.js';
import {stageBox} from './desktop.js';
import {Reading} from './reading.js';
import {Main} from './ui.js';

const {BUTTON_PRESS, BUTTON_RELEASE, KEY_PRESS, MOTION} = Clutter.EventType;

export class Selection {
    /** `result` is a promise of the box, or of null if it is canceled. */
    constructor(text) {
        const hint = new Reading();
        this._band = new St.Widget({style_class: 'select-area-rubberband'});
        this._sheet = new St.Widget({reactive: true});
        [this._band, hint].forEach(actor => this._sheet.add_child(actor));
        Main.uiGroup.add_child(this._sheet);
        setBox(this._sheet, stageBox());
        this._sheet.connect('event', (_, event) => this._follow(event));
        this._grab = Main.pushModal(this._sheet);
        this.result = new Promise(resolve => (this._resolve = resolve));
        hint.write({text: String(text)});
        hint.moveToTop();
    }

    end(box = null) {
        if (!this._sheet)
            return;
        Main.popModal(this._grab);
        this._sheet.destroy();
        this._sheet = null;
        this._resolve(box);
    }

    _follow(event) {
        const type = event.type();
        if (type === KEY_PRESS && event.get_key_symbol() === Clutter.KEY_Escape) {
            this.end();
        } else if ((this._start ? [MOTION, BUTTON_RELEASE] : [BUTTON_PRESS]).includes(type)) {
            const [x, y] = event.get_coords().map(Math.floor), pixel = [x, y, x + 1, y + 1];
            const box = span(this._start ??= pixel, pixel);
            setBox(this._band, box);
            if (type === BUTTON_RELEASE)
                this.end(event.get_button() === Clutter.BUTTON_PRIMARY ? box : null);
        }
        return Clutter.EVENT_PROPAGATE;
    }
}
