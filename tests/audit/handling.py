"""What happens to a record after it is written, honestly or not."""

import hashlib
import os
import subprocess

from audit.orchard import edit_json


def reseal(record, name):
    digest = hashlib.sha256((record / name).read_bytes()).hexdigest()
    edit_json(record / "manifest.json", lambda manifest: manifest["sha256"].update({name: digest}))


def doctor(record, name, old, new, count=1):
    """Edits a file, and mends its hash."""
    content = (record / name).read_bytes()
    assert old.encode() in content
    (record / name).write_bytes(content.replace(old.encode(), new.encode(), count))
    reseal(record, name)


def contents(folder):
    return {
        path.relative_to(folder).as_posix(): path.read_bytes() for path in folder.rglob("*") if path.is_file()
    }


def cloned(folder, autocrlf="true"):
    """The folder as git checks it out on Windows or, with `input`, on Linux after a commit from Windows."""
    clone = folder.with_name(f"{folder.name}-clone")
    git = ["git", "-c", f"core.autocrlf={autocrlf}", "-c", "user.name=A", "-c", "user.email=a@example.com"]
    alone = {"PATH": os.environ["PATH"], "GIT_CONFIG_GLOBAL": os.devnull, "GIT_CONFIG_NOSYSTEM": "1"}
    for command in (["init"], ["add", "."], ["commit", "-m", "Keep it"], ["clone", ".", clone]):
        subprocess.run([*git, *command], cwd=folder, env=alone, check=True, capture_output=True)
    return clone
