// Who may connect. Nothing here rests on what a client says: the kernel names its process.

import Gio from 'gi://Gio';
import GLib from 'gi://GLib';

import {textOf} from './files.js';

// Flatpak, Snap, Firejail and containers each have at least one of their own.
const NAMESPACES = ['mnt', 'pid', 'user'];

/** Why the program at the other end of a socket is refused, or '' if it is livecvd. */
export function refusal(socket) {
    try {
        const peer = socket.get_credentials(), pid = peer.get_unix_pid();
        if (!peer.is_same_user(new Gio.Credentials()))
            return 'stranger';
        if (isSandboxed(pid))
            return 'sandboxed';
        // `livecvd extension` writes this. It is read each time, so a change needs no new log-in.
        const client = JSON.parse(textOf('client.json'));
        // An upgrade may have replaced the file of a program that still runs.
        const executable = GLib.file_read_link(`/proc/${pid}/exe`).replace(/ \(deleted\)$/, '');
        const command = textOf(`/proc/${pid}/cmdline`);
        if (executable === client.executable && new RegExp(client.command).test(command))
            return '';
    } catch {
        // A process that cannot be looked at is not known to be livecvd.
    }
    return 'stranger';
}

/** Outside, a program shares its namespaces with the Shell, or with what started the Shell. */
function isSandboxed(pid) {
    const parent = textOf('/proc/self/status').match(/^PPid:\s*(\d+)/m)[1];
    return NAMESPACES.some(kind => {
        const namespace = process => GLib.file_read_link(`/proc/${process}/ns/${kind}`);
        try {
            return namespace(pid) !== namespace('self') && namespace(pid) !== namespace(parent);
        } catch {
            return true;
        }
    });
}
