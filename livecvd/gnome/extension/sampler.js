// Reads the desktop's original pixels. JavaScript can have them only as a PNG, which is slow to
// make, so it may read only every second or third, and leaves transparent those that are unchanged.

import Gio from 'gi://Gio';
import Shell from 'gi://Shell';

import {extent, moved, overlap, pixelsOf, sizeOf} from './boxes.js';
import {viewsIn, windows} from './desktop.js';
import {Canvas, newPipeline, newShader, paintStage} from './graphics.js';
import {Main} from './ui.js';

const CHANGES = newShader(`vec4 shade() {
    vec4 now = vec4(texture2D(cogl_sampler0, cogl_tex_coord0_in.st).rgb, 1.0);
    vec4 known = texture2D(cogl_sampler1, cogl_tex_coord1_in.st);
    return distance(now, known) < 0.002 ? vec4(0.0) : now;
}`);

export class Sampler {
    /** The next sample is to leave out no pixel. */
    forget() {
        this._known?.clear();
    }

    /** About `most` pixels of an area, of which only `damage` has changed since the last call. */
    async read(area, damage, most) {
        refuseIfLocked();
        const scale = Math.max(...viewsIn(area).map(view => view.get_scale()));
        const full = sizeOf(area).map(side => Math.round(side * scale));
        const step = Math.ceil(Math.sqrt(full[0] * full[1] / most));
        const size = full.map(side => Math.ceil(side / step));
        if (!(step >= 1))
            throw new Error('no monitor shows that area');
        if (`${[full, step]}` !== this._shape) {
            this._shape = `${[full, step]}`;
            this._painted = new Canvas(...full);
            [this._known, this._changes] = [new Canvas(...size), new Canvas(...size)];
            damage = area;
        }
        const inside = moved(damage, -area[0], -area[1]);
        const part = overlap(pixelsOf(inside, scale / step), [0, 0, ...size]);
        const answer = {area, size, part, scale: scale / step, windows: windows()};
        if (!extent(part))
            return [answer];

        paintStage(this._painted, area, scale, part.map(edge => edge * step));
        this._gather(part, step);
        const png = Gio.MemoryOutputStream.new_resizable();
        await Shell.Screenshot.composite_to_stream(
            this._changes.texture, part[0], part[1], ...sizeOf(part), 1, null, 0, 0, 1, png);
        png.close(null);
        refuseIfLocked();
        return [answer, png.steal_as_bytes().toArray()];
    }

    _gather(part, step) {
        const painted = this._painted, known = this._known, changes = this._changes;
        // Each pixel's center falls on that of the first pixel in its block of step × step.
        const source = painted.coordinates(part.map(edge => edge * step - (step - 1) / 2));
        const coordinates = [...source, ...known.coordinates(part)];
        painted.framebuffer.flush();
        changes.framebuffer.draw_multitextured_rectangle(
            newPipeline([painted.texture, known.texture], CHANGES), ...part, coordinates, 8);
        changes.framebuffer.flush();
        known.framebuffer.draw_textured_rectangle(
            newPipeline([changes.texture]), ...part, ...changes.coordinates(part));
        known.framebuffer.flush();
    }
}

/** Locking disables the extension, but not at once. */
function refuseIfLocked() {
    if (Main.sessionMode.isLocked || Main.screenShield?.active)
        throw new Error('the screen is locked');
}
