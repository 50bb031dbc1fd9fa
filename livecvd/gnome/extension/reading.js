// A few words, with a swatch if they name a color.

import Clutter from 'gi://Clutter';
import GObject from 'gi://GObject';
import St from 'gi://St';

import {Main} from './ui.js';

const GAP = 16;

export const Reading = GObject.registerClass(class LivecvdReading extends St.BoxLayout {
    _init() {
        super._init({style_class: 'livecvd-reading'});
        const y_align = Clutter.ActorAlign.CENTER;
        this.add_child(this._swatch = new St.Widget({style_class: 'livecvd-swatch', y_align}));
        this.add_child(this._name = new St.Label({y_align}));
    }

    write({text, rgb}) {
        this._name.text = text;
        this._swatch.visible = Boolean(rgb);
        this._swatch.style = rgb ? `background-color: rgb(${rgb.map(Number)});` : null;
    }

    moveToTop() {
        const {x, y, width} = Main.layoutManager.currentMonitor;
        this.set_position(Math.round(x + (width - this.width) / 2), y + Main.panel.height + GAP);
    }

    moveBesidePointer() {
        const [x, y] = global.get_pointer(), monitor = Main.layoutManager.currentMonitor;
        const beside = (at, side, end) => at + GAP + side > end ? at - GAP - side : at + GAP;
        this.set_position(
            beside(x, this.width, monitor.x + monitor.width),
            beside(y, this.height, monitor.y + monitor.height));
    }
});
