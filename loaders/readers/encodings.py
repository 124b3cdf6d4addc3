"""Finds a text file's encoding, where the file shows it."""

import codecs
import hashlib
import re
from collections import Counter
from dataclasses import dataclass
from pathlib import Path

from pgedb.loaders.problems import Problem, refusal, shown

STRAY_BYTES = "pgedb_cp1252"
_CHUNK = 1 << 20
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_WESTERN_RUN = re.compile("[À-ÿŒœŠšŽžŸ\u00a0–—‘’“”…°ºª€£·«»]{1,3}")
_CODE_PAGES = ("cp1252", "cp1250", "cp1251", "cp1256", "gbk", "cp932", "cp949")


def _as_cp1252(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeDecodeError)
    return error.object[error.start : error.end].decode("cp1252", "replace"), error.end


codecs.register_error(STRAY_BYTES, _as_cp1252)


@dataclass(frozen=True)
class Survey:
    """What one pass over a file's bytes shows. `lines` leaves out blank lines at the end."""

    sha256: str
    lines: int
    is_utf8: bool
    has_nul: bool
    ends_in_newline: bool


def survey(path: Path) -> Survey:
    digest, decoder = hashlib.sha256(), codecs.getincrementaldecoder("utf-8")()
    newlines, is_utf8, has_nul, tail = 0, True, False, b""
    with path.open("rb") as file:
        while chunk := file.read(_CHUNK):
            digest.update(chunk)
            newlines += chunk.count(b"\n")
            has_nul = has_nul or b"\0" in chunk
            tail = (tail + chunk[-4096:])[-4096:]
            if is_utf8 and (not chunk.isascii() or decoder.getstate()[0]):
                try:
                    decoder.decode(chunk)
                except UnicodeDecodeError:
                    is_utf8 = False
    ending = tail[len(tail.rstrip(b"\r\n")) :]
    lines = newlines - ending.count(b"\n") + 1
    ends_in_newline = tail.rstrip(b"\0").endswith((b"\n", b"\r"))
    return Survey(digest.hexdigest(), lines, is_utf8 and not decoder.getstate()[0], has_nul, ends_in_newline)


def find_encoding(path: Path, name: str, found: Survey, given: str | None) -> tuple[str, list[Problem]]:
    """A mapping's encoding serves only files that are not Unicode, so that it suits a mixed folder."""
    with path.open("rb") as file:
        head = file.read(4096)
    for mark, encoding in _MARKS:
        if head.startswith(mark):
            return encoding, []
    for zeros, others, encoding in (
        (head[1::2], head[::2], "utf-16-le"),
        (head[::2], head[1::2], "utf-16-be"),
    ):
        if zeros.count(0) > len(zeros) / 2 and others.count(0) < len(others) / 10:
            return encoding, []
    if len(re.findall(rb"[\x00-\x08\x0e-\x19]", head)) > len(head) / 20:
        raise refusal("This is not a text file, nor a format that pgedb reads.", name)
    if found.is_utf8:
        return "utf-8-sig", []
    return (given, []) if given else _from_sample(path, name)


def _from_sample(path: Path, name: str) -> tuple[str, list[Problem]]:
    samples: list[tuple[int, bytes]] = []
    with path.open("rb") as file:
        for number, line in enumerate(iter(lambda: file.readline(_CHUNK), b""), 1):
            if not line.isascii():
                samples.append((number, line))
            if len(samples) == 1000:
                break
    sample = b"".join(line for _, line in samples)
    # Other code pages seldom form valid UTF-8 by chance.
    as_utf8 = sample.decode("utf-8", "replace")
    invalid = as_utf8.count("\ufffd")
    if len(re.findall("[^\x00-\x7f\ufffd]", as_utf8)) >= 2 * invalid:
        cause = "The file is UTF-8 but for a few bytes, which were read as Windows-1252."
        return "utf-8-sig", [Problem("warning", cause, name)]

    as_western = sample.decode("cp1252", "replace")
    runs = re.findall("[^\x00-\x7f]+", as_western)
    foreign = sum(len(run) for run in runs if not _WESTERN_RUN.fullmatch(run))
    row = samples[0][0]
    if foreign <= sum(map(len, runs)) / 10:
        cause = "The file is not UTF-8, and was read as Windows-1252. If this looks wrong, set `encoding`."
        return "cp1252", [Problem("warning", cause, name, row=row, value=_letters(sample, "cp1252"))]
    previews = ", ".join(f"{shown(_letters(sample, page))} in {page}" for page in _CODE_PAGES)
    raise refusal(
        "The file is not UTF-8, and does not say which code page it is in. Name its encoding with "
        f'--encoding, or encoding = "..." in the mapping. Its commonest letters would be {previews}.',
        name,
        row=row,
    )


def _letters(sample: bytes, encoding: str) -> str:
    """The commonest letters outside ASCII. They show the script, where a word might be a person's name."""
    counted = Counter(re.findall("[^\x00-\x7f]", sample.decode(encoding, "replace")))
    return " ".join(sorted(letter for letter, _ in counted.most_common(4)))
