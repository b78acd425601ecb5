"""Recognising R's files, and unpacking them. `save` and `saveRDS` compress the whole file."""

import bz2
import gzip
import importlib
import lzma
import re
import sys
from contextlib import suppress
from io import BufferedIOBase
from pathlib import Path
from typing import cast

from formats.errors import FormatError

#: Parsing holds every value as a Python object, which takes far more memory than the file.
MAX_UNPACKED_BYTES = 256 * 1024**2
#: `save` begins with a line such as RDX3. Then come a letter for the layout, and version 2 or 3.
HEADER = re.compile(
    rb"(?P<workspace>RD[XAB][23]\r?\n)?(?=X\n\0\0\0[\2\3]|B\n[\2\3]\0\0\0|A\r?\n[23]\r?\n\d{6})"
)
_EXTENSIONS = (".rds", ".rda", ".rdata")
_GZIP, _BZIP2, _XZ, _ZSTD = b"\x1f\x8b", b"BZh", b"\xfd7zXZ\0", b"\x28\xb5\x2f\xfd"
_ZSTD_MODULE = "compression.zstd" if sys.version_info >= (3, 14) else "backports.zstd"


def is_r_file(path: Path) -> bool:
    """By content. A compressed file that cannot be unpacked is judged by its name."""
    if not path.is_file():
        return False
    with suppress(Exception), _opened(path) as file:  # Each library has its own error class.
        return bool(HEADER.match(file.read(32)))
    return path.suffix.lower() in _EXTENSIONS


def unpacked(path: Path) -> bytes:
    """The file's content, which matches `HEADER`."""
    with _opened(path) as file:
        try:
            data = file.read(MAX_UNPACKED_BYTES + 1)
        except Exception as error:  # Each library has its own error class.
            raise damaged(path, str(error)) from error
    if len(data) > MAX_UNPACKED_BYTES:
        raise FormatError(
            f"{path}: it unpacks to more than the limit of {MAX_UNPACKED_BYTES // 1024**2} MB. In "
            "R, save the model on its own with saveRDS()."
        )
    if not HEADER.match(data):
        raise FormatError(
            f"{path}: this is not a file from R's save() or saveRDS(). Check that it is the "
            "right file."
        )
    return data


def damaged(path: Path, cause: str) -> FormatError:
    return FormatError(
        f"{path}: this R file is damaged, cut short, or holds an object that cannot be read "
        f"({cause}). Copy it again, or in R save the model on its own with saveRDS()."
    )


def _opened(path: Path) -> BufferedIOBase:
    with path.open("rb") as file:
        start = file.read(len(_XZ))
    if start.startswith(_GZIP):
        return gzip.open(path)
    if start.startswith(_BZIP2):
        return bz2.open(path)
    if start.startswith(_ZSTD):
        return _opened_zstd(path)
    return lzma.open(path) if start == _XZ else path.open("rb")


def _opened_zstd(path: Path) -> BufferedIOBase:
    try:
        zstd = importlib.import_module(_ZSTD_MODULE)
    except ImportError as error:
        raise FormatError(
            f"{path}: it is compressed with zstd, and the module {_ZSTD_MODULE} is not installed. "
            'Install it, or in R save the file again with compress = "gzip".'
        ) from error
    return cast(BufferedIOBase, zstd.open(path))
