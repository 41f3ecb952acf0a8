"""Writing files safely: whole or not at all, never over the input, and with users' text kept as text."""

import contextlib
import os
import uuid
from pathlib import Path

from castig_xl.errors import CastigError


def save(target: Path, content: bytes, source: Path | None = None) -> None:
    """Write `content` to `target`, unless that is the file `source`."""
    scratch = target.parent / f".{uuid.uuid4().hex}.part"
    try:
        if source is not None and target.exists() and target.samefile(source):
            raise CastigError(f"{target} is the input file, which is never replaced. Give another name.")
        scratch.write_bytes(content)
        os.replace(scratch, target)
    except PermissionError:
        raise CastigError(
            f"{target} cannot be written. If it is open in Excel, close it; otherwise choose another folder."
        ) from None
    except UnicodeEncodeError:
        raise CastigError(
            f"{target} cannot be written, because this system's file names lack some of its letters. "
            "Set the environment variable PYTHONUTF8 to 1, and run this again."
        ) from None
    except OSError as error:
        raise CastigError(
            f"{target} cannot be written: {error.strerror}. Check the folder and the name."
        ) from None
    finally:
        with contextlib.suppress(OSError):
            scratch.unlink()


def as_text(text: str) -> str:
    """So that a spreadsheet makes neither a formula nor a date or number of it."""
    text = " ".join(text.split())
    return text if not text or text[0].isalpha() else f"'{text}"


def as_identifier(text: str) -> str:
    """Letters and digits stay as they are, since a gradebook matches on them."""
    return text if text.replace("-", "").isalnum() and text[0] != "-" else as_text(text)
