"""Writing a file whole or not at all, so that a killed program leaves no half of one."""

import os
from pathlib import Path
from secrets import token_hex


def write_whole(path: Path, content: bytes, *, durable: bool = False) -> None:
    """`durable` waits for the disk, so that a power cut cannot leave half a file either."""
    draft = path.with_name(f".{token_hex(16)}.part")
    try:
        with draft.open("xb") as file:
            file.write(content)
            if durable:
                file.flush()
                os.fsync(file.fileno())
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)
