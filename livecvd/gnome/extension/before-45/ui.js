// Installed in place of ../ui.js on GNOME 43 and 44.

export const {main: Main, panelMenu: PanelMenu, popupMenu: PopupMenu} = imports.ui;
export const {PACKAGE_VERSION} = imports.misc.config;
export const {getPointerWatcher} = imports.ui.pointerWatcher;
