"""Tells a user's SQL from its comments and quoted text, which both engines write alike."""

import re
from collections.abc import Iterator

from pgedb.errors import QueryError

_QUOTED = re.compile(
    r"""(?=[-/eE'"$])  # Passes quickly over the characters that begin none of these.
    (?: --[^\r\n]* | /\*
    | (?<![\w$])[eE]'(?:[^'\\]|\\.|'')*+'? | '[^']*'? | "[^"]*"?
    | (?<![\w$])(\$(?:[^\W\d]\w*)?\$).*?(?:\1|\Z) )""",
    re.VERBOSE | re.DOTALL,
)
_COMMENT_MARK = re.compile(r"/\*|\*/")
# DuckDB runs even `explain analyze commit`.
_LEAVING = re.compile(
    r"\W*(?:explain\b(?:\s*\([^)]*\)|\s+(?:analy[sz]e|verbose)\b)*\W*)?"
    r"(begin|start|commit|end|abort|rollback(?!\s+(?:work\s+|transaction\s+)?to\b)|prepare\s+transaction"
    r"|(?:re)?set\s+(?:local\s+|session\s+)?(?:default_)?transaction_read_only"
    r"|set\b.*\bread\s+write)\b",
    re.IGNORECASE | re.DOTALL,
)
_BEGIN = re.compile(r"\W*(begin|start)(\s+(transaction|work))?\s*", re.IGNORECASE)
_COMMIT = re.compile(r"\W*(commit|end)(\s+(transaction|work))?\s*", re.IGNORECASE)
# The body of a PostgreSQL function may hold statements without quotes around them.
_STATEMENT = re.compile(r"(?:\bbegin\s+atomic\b.*?;\s*end\b|[^;])++", re.IGNORECASE | re.DOTALL)


def require_one_transaction(script: str) -> None:
    """Refuses a whole script if a statement would end the transaction or its read-only mode."""
    code = _code_of(script)
    for start, end in _statement_spans(code) if ";" in code else [(0, len(code))]:
        if leaving := _LEAVING.match(code, start, end):
            raise QueryError(
                f"The SQL runs as one transaction, so it cannot hold `{' '.join(leaving[1].split())}`. "
                "Leave that statement out."
            )


def without_own_transaction(script: str) -> str:
    """A script may open with `begin` and close with `commit`, as it runs in one transaction anyway."""
    code = _code_of(script)
    spans = list(_statement_spans(code))
    if spans and _COMMIT.fullmatch(code, *spans[-1]):
        script = script[: spans.pop()[0]]
    if spans and _BEGIN.fullmatch(code, *spans[0]):
        script = script[spans.pop(0)[1] + 1 :]
    if not spans:
        raise QueryError("The query is empty.")
    return script


def with_psycopg_parameters(query: str) -> str:
    """Writes each `?` as `%s`, except in comments and quoted text."""
    pairs = zip(query, _code_of(query), strict=True)
    return "".join("%s" if code == "?" else "%%" if written == "%" else written for written, code in pairs)


def _statement_spans(code: str) -> Iterator[tuple[int, int]]:
    return (found.span() for found in _STATEMENT.finditer(code) if found[0].strip())


def _code_of(script: str) -> str:
    """The script at the same length, with spaces for its comments and underscores for its quoted text."""
    parts, at = [], 0
    while found := _QUOTED.search(script, at):
        start, end = found.span()
        if found[0] == "/*":
            end = _end_of_comment(script, start)
        parts += [script[at:start], (" " if found[0][0] in "-/" else "_") * (end - start)]
        at = end
    return "".join(parts) + script[at:]


def _end_of_comment(script: str, start: int) -> int:
    depth = 0
    for mark in _COMMENT_MARK.finditer(script, start):
        depth += 1 if mark[0] == "/*" else -1
        if depth == 0:
            return mark.end()
    return len(script)
