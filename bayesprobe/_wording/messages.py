"""The reader's messages, for people who do not use the command line."""

import re

_SCREEN_WORDS = {"source": "payer", "target": "payee", "prior": "risk score", "priors": "risk scores"}
_FLAG = r' \(--[a-z](?:"[^"]*"|[^()"])*\)(?=[.:,]|$)'
_ADVICE_WITH_A_FLAG = re.compile(rf'(?<=[.?] )(?:"[^"]*"|[^."?]|\.(?! ))*?{_FLAG}.*')


def without_flags(message: str) -> str:
    """Takes out the command-line flags that remedies name in brackets."""
    return re.sub(_FLAG, "", message)


def in_screen_words(message: str) -> str:
    """The message without flags, and with roles as the screens call them. Quoted text is the user's, and stays."""
    message = re.sub(r"(?<=paye[re]) \((source|target)\)| \(prior\)", "", without_flags(message))
    return re.sub(
        r'"[^"]*"|(?<= )(source|target|priors?)\b(?!\.\w)', lambda match: _SCREEN_WORDS.get(match[0], match[0]), message
    )


def without_advice(notice: str) -> str:
    """What happened, for the reader of a report, who cannot read the file again. Empty if that is nothing."""
    told = in_screen_words(_ADVICE_WITH_A_FLAG.sub("", notice).strip()).replace(" as transaction_id", " as the id")
    told = re.sub(r'(?i)"(paye[re])" as \1(, )?', "", told).replace(", .", ".")
    return "" if told.endswith(": read .") else told


def action_in_screen_words(action: str) -> str:
    """What the screens call an action. The log's own name for it never changes, since programs read that."""
    return _SCREEN_WORDS.get(action, action)
