// Installed in place of ../extension.js on GNOME 43 and 44, whose entry cannot be a module.

let enabled = false, stop = null;

function enable() {
    const {dir, metadata} = imports.misc.extensionUtils.getCurrentExtension();
    enabled = true;
    import(dir.get_child('server.js').get_uri()).then(({serve}) => {
        if (enabled)
            stop ??= serve(metadata);
    }).catch(logError);
}

function disable() {
    stop?.();
    enabled = false;
    stop = null;
}
