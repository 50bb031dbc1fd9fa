// One livecvd's connection, and all that it has put on the desktop, which goes when it does.

import GLib from 'gi://GLib';
import Meta from 'gi://Meta';
import Shell from 'gi://Shell';

import {checkedBox} from './boxes.js';
import {checkedArea, monitors} from './desktop.js';
import {Filter} from './filter.js';
import {Layer} from './layer.js';
import {Lens} from './lens.js';
import {PanelButton} from './panel.js';
import {Reading} from './reading.js';
import {Sampler} from './sampler.js';
import {Selection} from './selection.js';
import {Tables} from './tables.js';
import {Main} from './ui.js';
import {Watch} from './watch.js';

const SILENCE_MS = 800; // which leaves a little of one second for the screen to be redrawn
const {NONE, NORMAL, OVERVIEW, POPUP} = Shell.ActionMode;

let selection = null;

const allowKey = (action, modes) =>
    Main.wm.allowKeybinding(Meta.external_binding_name_for_action(action), modes);

export class Session {
    constructor(wire) {
        this._wire = wire;
        this._tell = event => wire.send(event);
        this._layer = new Layer();
        this._sampler = new Sampler(); // one for all watches: a canvas is freed only long after use
        this._keys = [];
        global.display.connectObject('accelerator-activated', (_, action) => {
            if (this._keys.includes(action))
                this._tell({event: 'key'});
        }, this._layer);
        Main.layoutManager.connectObject(
            'monitors-changed', () => this._tell({event: 'damage', share: 1}), this._layer);
    }

    async run() {
        try {
            for (;;)
                this._answer(...await this._wire.receive());
        } catch {
            this.close();
        }
    }

    close() {
        this._wire.close();
        if (!this._layer)
            return;
        this._cancelTimer();
        this._layer.hide();
        this._selection?.end();
        this._button?.destroy();
        for (const action of this._keys) {
            global.display.ungrab_accelerator(action);
            allowKey(action, NONE);
        }
        this._layer.destroy();
        this._layer = null;
    }

    /** The request `tables` goes to `onTables`, which may give an answer and its payload. */
    async _answer(message, payload) {
        if (!this._layer)
            return;
        const id = message?.id;
        try {
            const handler = this[`on${message.do.replace(/^./, first => first.toUpperCase())}`];
            const [answer, bytes] = await handler.call(this, message, payload) ?? [];
            if (id !== undefined)
                this._wire.send({...answer, id}, bytes);
        } catch (error) {
            this._wire.send({event: 'failed', id, why: error.message});
        }
    }

    /** What is on the layer shows only for as long as these keep coming. */
    onBeat() {
        this._cancelTimer();
        this._layer.visible = this._layer.get_n_children() > 0;
        // Waiting messages come first, so that the Shell's own stall is not held against livecvd.
        this._timer = GLib.timeout_add(GLib.PRIORITY_DEFAULT + 1, SILENCE_MS, () => {
            this._timer = 0;
            this._layer.hide();
            return GLib.SOURCE_REMOVE;
        });
    }

    _cancelTimer() {
        if (this._timer)
            GLib.source_remove(this._timer);
        this._timer = 0;
    }

    onDesktop() {
        return [{monitors: monitors(), pointer: global.get_pointer().slice(0, 2)}];
    }

    /** Begin to watch an area. Once tables come, it is recolored, or only the box of a lens. */
    onWatch({area, lens}) {
        const box = checkedArea(area);
        this.onStop();
        this._sampler.forget();
        this._layer.insert_child_at_index(this._watch = new Watch(box, this._tell), 0);
        this._layer.insert_child_at_index(this._filter = new Filter(this._tell), 0);
        this._filter.place(box);
        if (lens) {
            this._lens = new Lens(this._filter, this._tell, () => this._button?.menu.toggle());
            this._layer.insert_child_at_index(this._lens, 1);
            this._lens.place(checkedBox(lens));
        }
        this.onBeat();
    }

    onStop() {
        [this._lens, this._filter, this._watch].forEach(actor => actor?.destroy());
        this._lens = this._filter = this._watch = null;
        this._layer.visible &&= Boolean(this._label);
    }

    onTables(message, payload) {
        this._filter.recolor(new Tables(message, payload, this._filter.tables));
    }

    onSample({most}) {
        return this._sampler.read(this._watch.area, this._watch.takeDamage(), most);
    }

    /** Every pixel of an area. */
    onRead({area}) {
        return new Sampler().read(area = checkedArea(area), area, Number.MAX_SAFE_INTEGER);
    }

    /** A click gives a box of one pixel. */
    async onSelect({text}) {
        selection?.end(); // of whichever session
        selection = this._selection = new Selection(text);
        return [{area: await selection.result}];
    }

    /** Show a color's name beside the pointer, or take it away. */
    onLabel({reading}) {
        this._label?.destroy();
        this._label = null;
        if (reading) {
            this._layer.add_child(this._label = new Reading());
            this._label.write(reading);
            this._label.moveBesidePointer();
        }
        this.onBeat();
    }

    onLens({reading, follow}) {
        this._lens?.update(reading, follow);
    }

    onMenu({state, items}) {
        this._button ??= new PanelButton(this._tell);
        this._button.update(state, items);
    }

    onKey({accelerator}) {
        const once = Meta.KeyBindingFlags.IGNORE_AUTOREPEAT;
        const action = global.display.grab_accelerator(accelerator, once);
        if (action === Meta.KeyBindingAction.NONE)
            return [{held: false}];
        allowKey(action, NORMAL | OVERVIEW | POPUP);
        this._keys.push(action);
        return [{held: true}];
    }

    onNotify({text}) {
        Main.notify('livecvd', text);
    }
}
