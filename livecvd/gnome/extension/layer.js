// The parent of all that livecvd draws. It is above every other actor, and paints only to monitors,
// so samples and screenshots have the original colors.

import Clutter from 'gi://Clutter';
import GObject from 'gi://GObject';
import Meta from 'gi://Meta';
import St from 'gi://St';

const CHILD_ADDED = // which has this name from GNOME 46 on
    GObject.signal_lookup('child-added', Clutter.Actor) ? 'child-added' : 'actor-added';

export const Layer = GObject.registerClass(class LivecvdLayer extends St.Widget {
    _init() {
        super._init({width: 0, height: 0, visible: false});
        this.view = null; // the one that is being painted
        this.copies = new WeakMap(); // a canvas for each view, which outlasts the filter
        const {stage} = global;
        stage.add_child(this);
        stage.connectObject(CHILD_ADDED, () => stage.set_child_above_sibling(this, null), this);
        this.connect('notify::visible', () => compositeAlways(this.visible));
    }

    vfunc_paint(paintContext) {
        const framebuffer = paintContext.get_framebuffer();
        this.view = global.stage.peek_stage_views().find(v => v.get_framebuffer() === framebuffer);
        if (this.view)
            super.vfunc_paint(paintContext);
    }
});

/** Otherwise a full-screen window goes to the monitor with nothing drawn over it. */
function compositeAlways(always) {
    const method = always ? 'disable_unredirect' : 'enable_unredirect';
    if (global.compositor?.[method])
        global.compositor[method]();
    else
        Meta[`${method}_for_display`](global.display);
}
