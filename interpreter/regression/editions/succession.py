"""Who changed the rules: the publisher, we in correcting our reading, or whoever edited a copy."""

from typing import NamedTuple

from ...language.identity import Identity

REPUBLISHED, CORRECTED, EDITED, EDITORIAL = "republished", "corrected", "edited", "editorial"


class Succession(NamedTuple):
    kind: str
    words: str


def succession(old: Identity, new: Identity) -> Succession:
    """An old fingerprint that is not known is empty."""
    if old.name != new.name:
        return Succession(REPUBLISHED, f"{old} -> {new}")
    if old.edition != new.edition:
        return Succession(REPUBLISHED, f"edition {old.edition} -> {new.edition}")
    still = f"still edition {new.edition}"
    was = {each.name: each.edition for each in old.uses}
    if moved := [it for it in new.uses if was.get(it.name, it.edition) != it.edition]:
        said = (f"{it.name} edition {was[it.name]} -> {it.edition}" for it in moved)
        return Succession(REPUBLISHED, f"{still}, with {' and '.join(said)}")
    if old.fingerprint == new.fingerprint:
        return Succession(EDITORIAL, f"{still}, and the same in meaning")
    if old.revision and new.revision:
        how = "an earlier reading of it" if new.revision < old.revision else "our reading of it corrected"
        # Between two releases, a revision may be corrected again and keep its number.
        numbers = f": revision {old.revision} -> {new.revision}" * (old.revision != new.revision)
        return Succession(CORRECTED, f"{still}, with {how}{numbers}")
    return Succession(EDITED, f"{still}, but modified" if new.modified else still)
