import Gio from 'gi://Gio';

const FOLDER = Gio.File.new_for_uri(import.meta.url).get_parent();

/** A path that is not absolute counts from the extension's folder. */
export function textOf(path) {
    return new TextDecoder().decode(FOLDER.resolve_relative_path(path).load_contents(null)[1]);
}
