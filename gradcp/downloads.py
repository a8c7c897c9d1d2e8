"""Find or fetch the files that may not be redistributed: python -m gradcp.downloads."""

import hashlib
import json
import os
import sys
from pathlib import Path
from typing import Any

import platformdirs

_HERE = Path(__file__).parent
# A wheel carries the repository's data folder inside the package.
DATA = _HERE / "data" if (_HERE / "data").is_dir() else _HERE.parent / "data"


def registry() -> dict[str, dict[str, Any]]:
    """File name, checksum and addresses of each download."""
    return json.loads((DATA / "downloads.json").read_text())


def locate(name: str, download: bool = False) -> Path:
    """The checked file, from $GRADCP_DATA, the user's cache or, if allowed, the network."""
    entry, cache = registry()[name], platformdirs.user_cache_path("gradcp")
    folders = [Path(folder) for folder in [os.environ.get("GRADCP_DATA")] if folder] + [cache]
    by_hand = (
        f"To supply it by hand, save {entry['urls'][0]} as {entry['file']} in a folder, and set "
        "the environment variable GRADCP_DATA to that folder."
    )
    for folder in folders:
        path = folder.expanduser() / entry["file"]
        if not path.is_file():
            continue
        if hashlib.sha256(path.read_bytes()).hexdigest() == entry["sha256"]:
            return path
        raise ValueError(
            f"{path} is damaged or another version: its sha256 is not {entry['sha256']}. Remove "
            f"it and fetch it again. {by_hand}"
        )
    if not download:
        raise FileNotFoundError(
            f"The {name} data have not been downloaded. Run `make data`, or "
            f'gradcp.datasets.load("{name}", download=True). {by_hand}'
        )
    import pooch  # only now: in a notebook, importing it can print a warning about widgets

    failures = []
    for url in entry["urls"]:
        try:
            # Pooch writes to a temporary file, and moves it into place only if the hash is right.
            return Path(pooch.retrieve(url, f"sha256:{entry['sha256']}", entry["file"], cache))
        except (OSError, ValueError) as error:
            reason = "wrong checksum" if "hash" in str(error) else type(error).__name__
            failures.append(f"{url} ({reason})")
    raise OSError(f"Could not download {' or '.join(failures)}. {by_hand}")


def main() -> int:
    """Fetch every download that is not at hand."""
    status = 0
    for name in registry():
        try:
            print(f"{name}: {locate(name, download=True)}")
        except (OSError, ValueError) as error:
            print(f"{name}: {error}", file=sys.stderr)
            status = 1
    return status


if __name__ == "__main__":
    sys.exit(main())
