// What the Shell knows of its monitors and windows, in the stage's coordinates.

import Meta from 'gi://Meta';

import {boxOf, checkedBox, extent, overlap} from './boxes.js';
import {Main} from './ui.js';

const POPUPS = ['MENU', 'DROPDOWN_MENU', 'POPUP_MENU', 'TOOLTIP', 'COMBO', 'OVERRIDE_OTHER']
    .map(name => Meta.WindowType[name]);

export const stageBox = () => [0, 0, global.stage.width, global.stage.height];

/** A client's box, cut to the desktop, so that nothing larger is ever allocated. */
export const checkedArea = box => checkedBox(overlap(checkedBox(box).map(Math.round), stageBox()));

export const viewsIn = box =>
    global.stage.peek_stage_views().filter(view => extent(overlap(boxOf(view.layout), box)));

/** Whether a view is drawn in sRGB's code values, as the tables expect. An HDR monitor's is not. */
export function isPlain(view) {
    const state = view.color_state; // from GNOME 47 on
    const sRGB = /primaries: sRGB, transfer function: (sRGB|gamma 2\.2)/; // at any luminance
    return [8, 10].includes(view.get_framebuffer().get_red_bits()) &&
        (!state || state.equals(global.stage.get_color_state()) || sRGB.test(state.to_string()));
}

export function monitors() {
    return Main.layoutManager.monitors.map(monitor => ({
        box: boxOf(monitor),
        primary: monitor === Main.layoutManager.primaryMonitor,
        plain: viewsIn(boxOf(monitor)).every(isPlain),
    }));
}

/** From back to front. The overview and the magnifier show none where it really is. */
export function windows() {
    if (Main.overview.visible || Main.magnifier?.isActive())
        return [];
    const shown = global.get_window_actors().filter(actor => actor.visible)
        .map(actor => actor.meta_window)
        .filter(window => window && window.window_type !== Meta.WindowType.DESKTOP);
    return shown.map(window => {
        const owner = ownerOf(window, shown);
        const box = boxOf(window.get_frame_rect());
        return {id: window.get_id(), box, owner: owner.get_id(), program: owner.get_wm_class()};
    });
}

/** A popup on Xwayland may name no parent. It then goes with its program's foremost window. */
function ownerOf(window, shown) {
    const isPopup = other => POPUPS.includes(other.window_type);
    while (isPopup(window) && window.get_transient_for())
        window = window.get_transient_for();
    if (!isPopup(window))
        return window;
    return shown.filter(other => !isPopup(other) && other.get_pid() === window.get_pid()).pop() ??
        window;
}
