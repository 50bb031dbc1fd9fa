// Messages on a socket, which never makes the Shell wait. livecvd/gnome/link.py has the format.

import Gio from 'gi://Gio';
import GLib from 'gi://GLib';

const MOST_TEXT = 1 << 16;
const MOST_PAYLOAD = 20 << 20; // 17 of the largest tables
const CHUNK = 1 << 17;
const MOST_UNSENT = 256; // messages that a client has not taken

export class Wire {
    constructor(connection) {
        this._connection = connection;
        this._closed = new Gio.Cancellable();
        this._sending = Promise.resolve();
        this._unsent = 0;
    }

    /** The next message and its payload. Throws at the end, and at what is not a message. */
    async receive() {
        const header = new DataView((await this._read(8)).buffer);
        const [text, payload] = [0, 4].map(offset => header.getUint32(offset, true));
        if (text > MOST_TEXT || payload > MOST_PAYLOAD)
            throw new Error('the message is too large');
        const message = JSON.parse(new TextDecoder().decode(await this._read(text)));
        return [message, await this._read(payload)];
    }

    /** The promise never fails: the wire closes instead. */
    send(message, payload = []) {
        const text = new TextEncoder().encode(JSON.stringify(message));
        const start = new Uint8Array(8 + text.length), header = new DataView(start.buffer);
        header.setUint32(0, text.length, true);
        header.setUint32(4, payload.length, true);
        start.set(text, 8);
        if (++this._unsent > MOST_UNSENT)
            this.close();
        this._sending = this._sending.then(async () => {
            await this._write(start);
            await this._write(payload);
            this._unsent--;
        }).catch(() => this.close());
        return this._sending;
    }

    close() {
        this._closed.cancel();
        this._connection.socket.close();
    }

    async _read(count) {
        const bytes = new Uint8Array(count);
        for (let filled = 0; filled < count;) {
            const wanted = Math.min(count - filled, CHUNK);
            const part = await this._call(this._connection.input_stream, 'read_bytes', wanted);
            if (!part.get_size())
                throw new Error('the client has gone');
            bytes.set(part.toArray(), filled);
            filled += part.get_size();
        }
        return bytes;
    }

    async _write(bytes) {
        for (let sent = 0; sent < bytes.length;) {
            const part = new GLib.Bytes(bytes.subarray(sent, sent + CHUNK));
            sent += await this._call(this._connection.output_stream, 'write_bytes', part);
        }
    }

    /** Gio._promisify would change these methods for every other extension. */
    async _call(stream, method, argument) {
        const result = await new Promise(resolve => stream[`${method}_async`](
            argument, GLib.PRIORITY_DEFAULT, this._closed, (_, done) => resolve(done)));
        return stream[`${method}_finish`](result);
    }
}
