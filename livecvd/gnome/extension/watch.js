// The actor that tells livecvd when a part of the desktop has been painted anew. It draws nothing.

import GObject from 'gi://GObject';
import Shell from 'gi://Shell';
import St from 'gi://St';

import {extent, overlap, setBox, span} from './boxes.js';
import {redrawnPart} from './graphics.js';

export const Watch = GObject.registerClass(class LivecvdWatch extends St.Widget {
    /** `tell` takes events for livecvd. */
    _init(area, tell) {
        super._init();
        setBox(this, this.area = this._damage = area);
        this._tell = tell;
        Shell.util_set_hidden_from_pick(this, true); // else nothing could be dropped beneath it
    }

    /** The box that holds all that has been painted since the last call. */
    takeDamage() {
        const damage = this._damage ?? [0, 0, 0, 0];
        this._damage = null;
        return damage;
    }

    vfunc_paint(paintContext) {
        const redrawn = redrawnPart(paintContext, this.area);
        const damage = overlap(span(this._damage ?? redrawn, redrawn), this.area);
        if (extent(redrawn) && `${damage}` !== `${this._damage}`) {
            this._damage = damage;
            this._tell({event: 'damage', share: extent(damage) / extent(this.area)});
        }
    }
});
