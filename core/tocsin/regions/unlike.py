"""Whether a column tells apart things that make no sense as one sum, such as diseases."""

import re
from collections.abc import Sequence

from tocsin.reading.vocabulary import AGE, Words, are_unlike_measures

_COLUMN = Words(
    "cause causes causa causas icd cid cie cim dx condition conditions agravo agravos germe",
    "syndrom sindrom disease illness doenca enfermedad maladie krankheit erkrankung malatti "
    "diagnos ursache pathogen patogen patolog patholog erreger virus organism etiolog complaint",
)
_ILLNESS = Words(
    "flu ili ari sari srag rsv vrs vsr hiv tb ehec rash asma tos tosse toux febre zika mpox",
    "influenz gripe gripal grippe covid sars virus dengue chikungunya malaria measles sarampo "
    "sarampion rougeole masern morbillo pertussis coqueluche cholera colera hepatit epatit "
    "meningit tubercul tuberkul salmonell campylobact legionel pneumon neumon polmonit bronch "
    "bronqu asthm respirat atemweg gastro diarr durchfall vomit fever fiebre fievre fieber febbre "
    "cough husten neurolog cardi circulat cancer neoplas injur trauma overdose poisoning",
)
# A bare "A01" is as likely to be a district.
_ICD_CODE = re.compile(r"\b[A-Z]\d\d(\.\d|\s?[-–]\s?[A-Z]\d\d)")
_LEAST_SHARE = 1 / 3  # of the labels; no list of words knows every illness


def holds_unlike_things(column: str, labels: Sequence[str]) -> bool:
    if column in _COLUMN and column not in AGE:  # not "age at diagnosis"
        return True
    named = sum(label in _ILLNESS or bool(_ICD_CODE.search(label)) for label in labels)
    return named >= max(2, _LEAST_SHARE * len(labels)) or are_unlike_measures(list(labels))
