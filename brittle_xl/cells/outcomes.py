"""Did the specimen fail? The many ways that a lab writes the answer."""

import re
from collections.abc import Sequence

from brittle_xl.cells.errors import RefusalError
from brittle_xl.cells.grid import Cell, shown

_CROSSES = {"x", "\u00d7"}
_BROKE = (
    "bruch|gebrochen|ausfall|ausgefallen|versagt|rompue?|cassée?|rott[oa]|rottura|rot[oa]|rotura|rompido"
    "|falla|fallo|falha|breuk|gebroken|разрушен|разрушение|破断|破壊|断裂|失效"
)
_RAN_OUT = (
    "durchl(?:ä|ae|a)ufer|zensiert|überlebt|censurée?|censurad[oa]|censurato|survivant|doorloper"
    "|打ち?切り?|越出|删失"
)
_NOT = "no[nt]?|n['\u2019]t|never|without|nicht|kein|ohne|sans|sin|senza|não|не"
_FAILED = re.compile(f"[x\u00d7f]|fail(?:ed|ure)?|broken?|fractured?|ruptured?|{_BROKE}")
_SURVIVED = re.compile(
    "[os]|ro|runout|surviv(?:ed|or|al)|suspen(?:ded|sion)|(?:right)?censored|intact|dnf"
    f"|(?:{_NOT}|didnot|un|未|非)(?:fail(?:ed|ure)?|broken?|break|fractured?|ruptured?|{_BROKE})|{_RAN_OUT}"
)
_TRUTH = dict.fromkeys(["1", "true", "t", "yes", "y", "ja", "oui", "sí", "wahr", "vrai"], True)
_TRUTH |= dict.fromkeys(["0", "false", "no", "n", "nein", "non", "falsch", "faux"], False)

_SENSE = re.compile(
    rf"(?P<negated>(?:{_NOT})[- _]?|un|未|非)?"
    rf"(?:(?P<failure>fail|broke|break|fractur|ruptur|(?:{_BROKE})(?![^\W\d_]))"
    r"|censor|run[- _]?out|surviv|suspen|intact|interrupt|withdraw"
    rf"|(?:{_RAN_OUT})(?![^\W\d_])|(?<![a-z])(?:cens|susp|r[/.]?o|pass|passed|dnf)(?![a-z]))"
    r"(?:e?d|n|ures?|ing|e|s|ors?|al|ded|sions?|(?P<other>[a-z]*))(?![a-z])(?P<free>[- ]free)?"
)
_NEUTRAL = re.compile(r"\b(?:outcome|result|status|event|ergebnis|résultat|resultado|esito)s?\b")
_FILLERS = re.compile(
    r"\b(?:is|was|has|did|it|the|specimen|sample|test|flag|indicator|code|right|or|if|for|at"
    r"|yes|no|true|false|[xoyntfs]|\d+)\b|[\W\d]"
)
_NOT_RIGHT = re.compile(
    r"(?:left|interval|links|intervall|\bl)[- _/(]*(?:cens|zens)"
    r"|(?:cens|zens)\w*[- _(,:]+(?:\w+ ){0,3}(?:left|below|interval|gauche|izquierda|sinistra|esquerda)"
)
_ANSWER = r"\b(1|0|yes|no|true|false)\b"
_REVERSED_KEY = re.compile(r"\b(1\s*[=:]\s*(no|false)|0\s*[=:]\s*(yes|true))\b(?![- ]*[a-z])")
_LIMIT_IN_BRACKETS = re.compile(r"[(\[]run[- _]?outs?[^\d)\]]*(\d[.,e]?\d|\d ?m)[^)\]]*[)\]]")

CHOICES = "1/0, TRUE/FALSE, yes/no, X/O, F/S, failed or run-out"


def _word(cell: Cell) -> str:
    if isinstance(cell, float):
        return {0.0: "0", 1.0: "1"}.get(cell, "")
    text = str(cell).lower()
    if re.fullmatch(r"[01][.,]0+", text):
        return text[0]
    return re.sub(r"(?<=[^\W\d_])[-_ /](?=[^\W\d_])", "", text)


def truth(cell: Cell) -> bool | None:
    """TRUE/FALSE, 1/0 or yes/no as a truth value; None for anything else."""
    return _TRUTH.get(_word(cell))


def is_outcome(cell: Cell) -> bool:
    word = _word(cell)
    return word in _TRUTH or _says_failed(word) is not None


def _says_failed(word: str) -> bool | None:
    return True if _FAILED.fullmatch(word) else False if _SURVIVED.fullmatch(word) else None


def spelled_out(cell: Cell) -> bool | None:
    """Whether the specimen failed, if the cell says so in a word that needs no header."""
    word = _word(cell)
    return _says_failed(word) if len(word) > 2 or word[:1] > "\u3000" else None


def mentions_run_outs(text: str) -> bool:
    """Whether a remark speaks of specimens that did not fail."""
    found = _SENSE.finditer(text.lower()[:300])
    return any(
        not m["other"]
        and (bool(m["negated"]) if m["failure"] else not m[0].startswith(("pass", "ro", "no", "un")))
        for m in found
    )


def is_left_or_interval(text: str) -> bool:
    """Whether a header or cell names censoring of another kind than a run-out."""
    return bool(_NOT_RIGHT.search(text.lower()[:200].replace("_", " ")))


def heads_outcomes(header: str) -> bool:
    """Whether a header speaks of failing or surviving and of nothing else: "Broke at grip" does not."""
    text = re.sub(r"(?<=[a-z]{2})(?=[A-Z])|_", " ", header[:200]).lower()
    text = _LIMIT_IN_BRACKETS.sub("", text)
    rest = _NEUTRAL.sub(" ", _SENSE.sub(lambda match: match["other"] or " ", text))
    return rest != text and not _FILLERS.sub("", rest)


def _means_failure(text: str) -> set[bool]:
    return {bool(m["failure"]) != bool(m["negated"] or m["free"]) for m in _SENSE.finditer(text)}


def _heading(headers: Sequence[str]) -> str:
    """The column's own heading with any key or unit line below it, but no title above it."""
    lines = [line[:200] for line in headers]
    for index, line in reversed(list(enumerate(lines))):
        words = re.sub(_ANSWER, "", _LIMIT_IN_BRACKETS.sub("", line.lower()))
        if _means_failure(words) or (re.search(r"[a-z]{2}", words) and not words.startswith(("(", "["))):
            return "; ".join(lines[index : index + 3])
    return ""


def _senses(heading: str) -> set[bool]:
    """Whether 1 is a failure, by each thing that the heading says. "(run-out at 1e7)" says nothing."""
    text = _LIMIT_IN_BRACKETS.sub("", heading.lower())
    if _REVERSED_KEY.search(text):
        return {True, False}
    legend = re.findall(rf"{_ANSWER}\s*(?:=|:|if|for)\s*([a-z][a-z -]*)", text) or [
        (answer, words)
        for words, answer in re.findall(rf"([a-z][a-z -]*)[=:(]\s*{_ANSWER}(?!\s*/\s*[01yntf]\w*\s*\))", text)
    ]
    senses = {sense == _TRUTH[answer] for answer, words in legend for sense in _means_failure(words)}
    return senses or _means_failure(text)


def true_means_failure(headers: Sequence[str], name: str) -> bool:
    """The sense of 1/0 and yes/no under these header lines; only the column's own heading counts."""
    heading = _heading(headers)
    senses = _senses(heading)
    if len(senses) > 1:
        raise RefusalError(
            f"the header {shown(heading)} of {name} does not say whether 1 or yes is a failure;"
            ' head the column "failed" or "run-out"'
        )
    return senses != {False}


def _cross_notes(heading: str, used: set[str], name: str) -> list[str]:
    """X is always a failure here, but a lab may use it to tick a run-out."""
    legend = re.findall(r"\b([xo])\s*[=:]\s*([a-z][a-z -]*)(?![=:]|\s+[=:])", heading.lower())
    agrees = {sense == (mark == "x") for mark, words in legend for sense in _means_failure(words)}
    ticks = not agrees and _senses(heading) == {False}
    if agrees == {False} or (ticks and used & _TRUTH.keys()):
        raise RefusalError(
            f"X is a failure, but the header {shown(heading)} of {name} makes it a run-out;"
            ' write "failed" or "run-out" in each cell'
        )
    return [f"X read as a failure, though {name} is headed {shown(heading)}"] if ticks else []


def read_outcomes(
    cells: Sequence[Cell], headers: Sequence[str], name: str
) -> tuple[list[bool | None], list[str]]:
    """For each cell, whether it says that the specimen failed (None if it says neither); and notes."""
    words = {cell: _word(cell) for cell in set(cells)}
    used, heading = set(words.values()), _heading(headers)
    truths = _TRUTH | ({"f": False} if used & {"t", "true"} else {})
    if "f" in truths and {"f", "s"} <= used:
        raise RefusalError(f"F in {name} may mean false (beside T) or failed (beside S); use one convention")
    if is_left_or_interval(heading) and used - {"", "0", "false", "no", "n", "none"}:
        raise RefusalError(
            f"the header {shown(heading)} of {name} marks specimens that failed before or between the values"
            " given; they are not run-outs, so they cannot be given as outcomes"
        )
    meaning = {word: _says_failed(word) for word in used}
    notes = _cross_notes(heading, used, name) if used & _CROSSES else []
    if used & truths.keys():
        sense = true_means_failure(headers, name)
        meaning |= {word: value == sense for word, value in truths.items()}
        if not sense:
            notes.append(f"1, yes or TRUE read as a run-out, as the header of {name} says")
        elif heading and not _senses(heading):
            notes.append(f"1, yes or TRUE under {shown(heading)} read as a failure")
    said = {cell: meaning.get(word) for cell, word in words.items()}
    return list(map(said.__getitem__, cells)), notes
