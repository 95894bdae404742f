"""Reading text as people save it, and writing it so that a crash loses nothing."""

import codecs
import os
import re
import uuid
from collections.abc import Iterable
from pathlib import Path

from .errors import MechtutorError

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
#: What ordinary text has besides letters.
_SIGNS = "°±²³×№«»„“”‘…€£"
#: What it almost never has, and Japanese read in these code pages is full of.
_RARE = frozenset("ѓƒ‚‰‹›†‡ˆ˜\ufffd")
#: A common letter in the two-byte code pages of China, Japan and Korea.
_TWO_BYTES = re.compile(rb"[\x82\x83\x88-\x98\xa4-\xd7][\x40-\xfe]")


def decode(data: bytes, *, names: bool = False) -> str:
    """Decode UTF-8, UTF-16, UTF-32, Windows-1251 or Windows-1252, with any line endings.

    People's `names` are short and must not be garbled, so they get a stricter test.
    """
    encoding = next((name for mark, name in _MARKS if data.startswith(mark)), None)
    if encoding is None and b"\0" in data:
        encoding = "utf-16-le" if data[1::2].count(0) > data[::2].count(0) else "utf-16-be"
    try:
        text = data.decode(encoding or "utf-8")
    except UnicodeDecodeError:
        text = "\0" if encoding else _in_code_page(data, names)
    if "\0" in text:
        raise MechtutorError("this is not a text file. Save it as plain text, in UTF-8.")
    return text.lstrip("\ufeff").replace("\r\n", "\n").replace("\r", "\n")


def _in_code_page(data: bytes, names: bool) -> str:
    """Decode what is not UTF-8, unless the outcome would be gibberish."""
    as_utf8 = data.decode(errors="replace")
    broken = as_utf8.count("\ufffd")
    line = as_utf8[: as_utf8.index("\ufffd")].count("\n") + 1
    if sum(not c.isascii() for c in as_utf8) > 3 * broken:
        raise MechtutorError(
            f"line {line} has a letter in another encoding than the rest, which is UTF-8. "
            "Type it again, and save the file in UTF-8."
        )
    text = data.decode(_code_page(data), errors="replace")
    runs = [run.strip(_SIGNS) for run in re.findall(r"[^\x00-\x7f\u00a0·–—’]+", text)]
    if 2 * sum(map(_is_gibberish, runs)) > len(runs) or (names and _in_two_bytes(data, text)):
        raise MechtutorError(
            f"the letters from line {line} on are not in UTF-8, UTF-16, Windows-1251 or "
            "Windows-1252. Save the file in UTF-8."
        )
    return text


def _is_gibberish(run: str) -> bool:
    is_word = run.isalpha() and (len(run) < 4 or run.isupper() or run[1:].islower())
    return not _RARE.isdisjoint(run) or (len(run) > 1 and not is_word)


def _in_two_bytes(data: bytes, text: str) -> bool:
    """Whether the bytes pair up as East Asian letters, and their `text` is not made of words."""
    pairs = re.findall(rb"[\x80-\xff].?", data)
    words = re.findall(r"[^\x00-@\[-`{-\x7f\u00a0–—’]+", text)
    words = [word for word in words if not word.isascii()]
    odd = sum(not (word.isalpha() and (word.isupper() or word[1:].islower())) for word in words)
    return sum(bool(_TWO_BYTES.match(p)) for p in pairs) > 0.8 * len(pairs) and odd > len(words) / 8


def _code_page(data: bytes) -> str:
    """Tell Cyrillic from Western text.

    Statistical detectors misjudge files with a handful of such letters. The mark used here holds
    for one word: an accented letter stands among plain Latin ones, and a Cyrillic letter does not.
    """
    words = "".join(c if c.isalpha() else " " for c in data.decode("cp1251", "replace")).split()
    foreign = [word for word in words if len(word) > 1 and not word.isascii()]
    mixed = sum(any(c.isascii() for c in word) for word in foreign)
    return "cp1252" if 2 * mixed > len(foreign) else "cp1251"


def read_text(path: str | os.PathLike[str], limit: int, *, names: bool = False) -> str:
    """Read and `decode` a file of at most `limit` bytes. An error names the file and the cause."""
    try:
        with Path(path).open("rb") as file:
            data = file.read(limit + 1)
        if len(data) > limit:
            raise MechtutorError(f"the file is larger than the limit of {limit / 1e6:g} MB.")
        return decode(data, names=names)
    except OSError as error:
        raise MechtutorError(f"{path}: cannot read it: {error.strerror}.") from None
    except MechtutorError as error:
        raise MechtutorError(f"{path}: {error}") from None


def write_atomically(path: str | os.PathLike[str], content: str | bytes | Iterable[bytes]) -> None:
    """Write to a `path` so that a reader finds the old `content` or the new, never a part."""
    content = content.encode() if isinstance(content, str) else content
    target = Path(path).resolve()
    draft = target.with_name(f".{uuid.uuid4().hex}.tmp")
    try:
        with draft.open("wb") as file:
            file.writelines([content] if isinstance(content, bytes | bytearray) else content)
            file.flush()
            os.fsync(file.fileno())
        if target.is_file():
            draft.chmod(target.stat().st_mode)
        draft.replace(target)
    except OSError as error:
        raise MechtutorError(f"{path}: cannot write it: {error.strerror}.") from None
    finally:
        draft.unlink(missing_ok=True)
