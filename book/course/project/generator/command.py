"""The generator's command line."""

import argparse
import secrets
import sys
from pathlib import Path

from . import roster

SHORTEST = 16


def read_secret(path: Path) -> str:
    """The secret of an earlier run, or one of the lecturer's own."""
    try:
        secret = path.read_text(encoding="utf-8-sig").strip()
    except UnicodeDecodeError:
        secret = ""
    if len(secret) < SHORTEST or "\n" in secret:
        raise ValueError(
            f"{path} holds no secret: one line of at least {SHORTEST} characters in UTF-8. "
            "Name lecturer/secret.txt of an earlier run, or leave out --secret for a new one."
        )
    return secret


def main(arguments: list[str] | None = None) -> None:
    parser = argparse.ArgumentParser(
        description="Give each student a simulated record with a hidden onset."
    )
    parser.add_argument(
        "students", type=Path, help="a text file with one id or name on each line"
    )
    parser.add_argument(
        "folder", type=Path, help="a new folder for the records and the key"
    )
    parser.add_argument(
        "--secret",
        type=Path,
        metavar="FILE",
        help="lecturer/secret.txt of an earlier run, to get the same records again "
        "(default: a new secret)",
    )
    given = parser.parse_args(arguments)
    try:
        students = roster.read(given.students)
        secret = read_secret(given.secret) if given.secret else secrets.token_hex(16)
        from . import folder  # late, so that a slip is reported at once

        folder.write(given.folder, students, secret)
    except ModuleNotFoundError as error:
        sys.exit(
            f'{error}. Install gradcp first, as the book\'s page "Running a chapter" says.'
        )
    except OSError as error:
        sys.exit(
            f"{error.filename or given.folder}: {error.strerror}. Nothing was written."
        )
    except ValueError as error:
        sys.exit(f"{error}\nNothing was written.")
    except KeyboardInterrupt:
        sys.exit("Stopped. Nothing was written.")
    print(f"Records to hand out ({len(students)}): {given.folder / 'students'}")
    print(f"The key and the secret, to keep: {given.folder / 'lecturer'}")
