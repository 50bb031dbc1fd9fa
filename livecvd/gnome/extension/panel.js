// The button in the top bar, which stands in for a tray icon. livecvd says what its menu holds.

import Clutter from 'gi://Clutter';
import GObject from 'gi://GObject';
import St from 'gi://St';

import {Main, PanelMenu, PopupMenu} from './ui.js';

export const PanelButton = GObject.registerClass(class LivecvdButton extends PanelMenu.Button {
    _init(tell) {
        super._init(0.5, 'livecvd');
        this._tell = tell;
        const row = new St.BoxLayout();
        row.add_child(
            new St.Icon({icon_name: 'color-select-symbolic', style_class: 'system-status-icon'}));
        row.add_child(this._state = new St.Label({y_align: Clutter.ActorAlign.CENTER}));
        this.add_child(row);
        this.menu.box.add_style_class_name('livecvd-menu');
        this.menu.connect('open-state-changed', (_, open) => open && tell({event: 'opened'}));
        Main.panel.addToStatusArea('livecvd', this);
    }

    /** `state` is shown beside the icon. An item with no text is a separator. */
    update(state, items) {
        this._state.text = state;
        // An open menu that is built anew for nothing would drop a click.
        if (this._items === (this._items = JSON.stringify(items)))
            return;
        this.menu.removeAll();
        for (const {index, text, keys, checked} of items) {
            if (!text) {
                this.menu.addMenuItem(new PopupMenu.PopupSeparatorMenuItem());
                continue;
            }
            const item = this.menu.addAction(text, () => this._tell({event: 'chosen', index}));
            item.setOrnament(PopupMenu.Ornament[checked ? 'CHECK' : 'NONE']);
            item.add_child(new St.Label(
                {text: keys, opacity: 160, x_expand: true, x_align: Clutter.ActorAlign.END}));
        }
    }
});
