"""Reads dotted names, and writes those that cannot be imported, each with the reason, as JSON.

The build runs this in the app, as `livecvd._import_trial`, and in Python, and compares the two.
"""

import json
import pkgutil
import sys


def main() -> None:
    failures = {}
    for name in sys.stdin.read().split():
        try:
            pkgutil.resolve_name(name)
        except Exception as error:  # another system's module may fail in any way
            failures[name] = repr(error)
    print(json.dumps(failures))


if __name__ == "__main__":
    main()
