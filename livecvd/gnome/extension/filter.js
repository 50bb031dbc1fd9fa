// The actor that copies what has been painted beneath it, and draws it again through the tables.
// It keeps no picture from frame to frame, so it cannot freeze the desktop.

import GObject from 'gi://GObject';
import Shell from 'gi://Shell';
import St from 'gi://St';

import {extent, moved, overlap, setBox} from './boxes.js';
import {isPlain} from './desktop.js';
import {Canvas, redrawnPart} from './graphics.js';

export const Filter = GObject.registerClass(class LivecvdFilter extends St.Widget {
    /** `tell` takes events for livecvd. */
    _init(tell) {
        super._init();
        this._tell = tell;
        this.area = this.tables = null;
        Shell.util_set_hidden_from_pick(this, true); // else nothing could be dropped beneath it
    }

    place(area) {
        setBox(this, this.area = area);
    }

    recolor(tables) {
        this.tables = tables;
        this.queue_redraw();
    }

    vfunc_paint(paintContext) {
        const {view, copies} = this.get_parent();
        try {
            if (this.tables && isPlain(view))
                this._draw(view, copies, redrawnPart(paintContext, this.area));
        } catch (error) {
            this.tables = null;
            this._tell({event: 'failed', why: error.message});
        }
    }

    _draw(view, copies, redrawn) {
        const screen = view.get_framebuffer(), size = [screen.get_width(), screen.get_height()];
        // At a fractional scale the viewport is rounded, so only it tells where the pixels lie.
        const origin = [screen.get_viewport_x(), screen.get_viewport_y()];
        const scale = [screen.get_viewport_width() / global.stage.width,
            screen.get_viewport_height() / global.stage.height];
        const toPixels = box =>
            box.map((edge, i) => Math.round(origin[i % 2] + edge * scale[i % 2]));
        const toStage = box => box.map((edge, i) => (edge - origin[i % 2]) / scale[i % 2]);

        const part = overlap(toPixels(redrawn), [0, 0, ...size]);
        if (!extent(part))
            return;
        if (`${copies.get(view)?.size}` !== `${size}`)
            copies.set(view, new Canvas(...size, true));
        const copy = copies.get(view);
        copy.copy(screen, part);
        for (const [box, pipeline] of this.tables.over(this.area)) {
            const pixels = overlap(toPixels(box), part);
            if (extent(pixels)) {
                pipeline.set_layer_texture(0, copy.texture);
                const place = moved(toStage(pixels), -this.area[0], -this.area[1]);
                screen.draw_textured_rectangle(pipeline, ...place, ...copy.coordinates(pixels));
            }
        }
    }
});
