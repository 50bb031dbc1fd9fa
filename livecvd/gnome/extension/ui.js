// The Shell's own modules, from GNOME 45 on.

export * as Main from 'resource:///org/gnome/shell/ui/main.js';
export * as PanelMenu from 'resource:///org/gnome/shell/ui/panelMenu.js';
export * as PopupMenu from 'resource:///org/gnome/shell/ui/popupMenu.js';
export {PACKAGE_VERSION} from 'resource:///org/gnome/shell/misc/config.js';
export {getPointerWatcher} from 'resource:///org/gnome/shell/ui/pointerWatcher.js';
