// The socket that livecvd connects to. The extension has nothing on D-Bus.

import Gio from 'gi://Gio';
import GLib from 'gi://GLib';

import {refusal} from './admission.js';
import {Session} from './session.js';
import {PACKAGE_VERSION} from './ui.js';
import {Wire} from './wire.js';

const MOST_SESSIONS = 32;

/** Gives the function that stops it, or null where it must do nothing. */
export function serve(metadata) {
    const display = GLib.getenv('WAYLAND_DISPLAY');
    // The Shell's own check of the version can be switched off.
    if (!display || !metadata['shell-version'].includes(PACKAGE_VERSION.split('.')[0]))
        return null;
    const path = `${GLib.get_user_runtime_dir()}/livecvd-gnome-${GLib.path_get_basename(display)}`;
    const service = new Gio.SocketService(), sessions = new Set();
    GLib.unlink(path); // left by a crash
    service.add_address(
        Gio.UnixSocketAddress.new(path), Gio.SocketType.STREAM, Gio.SocketProtocol.DEFAULT, null);
    service.connect('incoming', (_, connection) => {
        const wire = new Wire(connection);
        const refused = sessions.size < MOST_SESSIONS ? refusal(connection.socket) : 'busy';
        if (refused) {
            wire.send({event: 'hello', refused}).then(() => wire.close());
        } else {
            const session = new Session(wire);
            sessions.add(session);
            wire.send({event: 'hello', digest: metadata.digest});
            session.run().finally(() => sessions.delete(session));
        }
        return true;
    });
    return () => {
        service.stop();
        service.close();
        GLib.unlink(path);
        sessions.forEach(session => session.close());
    };
}
