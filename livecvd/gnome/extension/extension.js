// The entry from GNOME 45 on. It has no session mode but the user's, so locking disables it.

import {Extension} from 'resource:///org/gnome/shell/extensions/extension.js';

import {serve} from './server.js';

export default class extends Extension {
    enable() {
        this._stop = serve(this.metadata);
    }

    disable() {
        this._stop?.();
        this._stop = null;
    }
}
