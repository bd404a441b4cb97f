"""Words of headers and labels in English, Portuguese, Spanish, French, German and Italian."""

import re
import unicodedata
from dataclasses import dataclass
from functools import lru_cache


@lru_cache(maxsize=4096)
def folded(text: str) -> str:
    """Lower case without accents, for comparing."""
    parts = unicodedata.normalize("NFKD", text.casefold())
    return " ".join("".join(char for char in parts if not unicodedata.combining(char)).split())


def as_label(cell: str) -> str:
    """With plain spaces, and without the dots that indent it under a subtotal."""
    label = " ".join(re.sub(r"^\.{2,}", "", cell).split())
    return unicodedata.normalize("NFC", label) or "(blank)"


def words(text: str) -> list[str]:
    return re.findall(r"[^\W\d_]+|\d+|%", folded(re.sub(r"(?<=[a-z])(?=[A-Z])", " ", text)))


_DISEASE_CODE = re.compile(r"\b[A-Z]\d\d\b")


@dataclass(frozen=True)
class Words:
    """A header matches if it has one of the `whole` words, or one of the `parts` in any word."""

    whole: str
    parts: str = ""

    def __contains__(self, header: str) -> bool:
        found = words(_DISEASE_CODE.sub(" ", header[:200]))
        return not set(self.whole.split()).isdisjoint(found) or any(
            part in word for part in self.parts.split() for word in found
        )

    def is_all_of(self, header: str) -> bool:
        found = words(header[:200])
        return bool(found) and set(self.whole.split()).issuperset(found)


DATE = Words(
    "date dates data dt day dia fecha jour tag giorno ds dato period periodo", "date datum"
)
EVENT_DATE = Words(
    "inter hosp", "admis admit interna ingres aufnahme ricover hospital entree fallec"
)
OTHER_DATE = Words(
    "dob nasc nac",
    "birth nasci nacim naissance geburt discharg saida sortie entlass updat publi extra",
)
YEAR = Words("year yr ano anio annee an anno", "jahr year")
SEASON = Words("season saison temporada stagione")
MONTH = Words("month mes mois mese", "monat")
WEEK = Words("week wk semana semaine settimana kw se sem", "woche week")
DAY = Words("day dia jour tag giorno")
WEEK_ENDING = Words("ending ended end fim fin fine", "weekending wochenende")
WEEK_STARTING = Words("start starting beginning commencing inicio debut")
MMWR = Words("mmwr cdc epi epiweek se epidemiologica", "mmwr")
ISO = Words("iso kw semaine settimana", "woche isoweek")
_COUNT_WORDS = Words(
    "count counts value cases case casos cas casi caso valor valeur valore wert nb nbre qtd "
    "deaths obitos deces morti decessi visits observed freq patients pacientes",
    "admissions admitted internac ingresos hospitali ricover ingressi aufnahmen einweisungen falle "
    "faelle anzahl fallzahl nombre conteggio quantidade cantidad recuento contagem atendimentos "
    "defunciones muertes mortes passages attendances consult notifi total gesamt number",
)


@dataclass(frozen=True)
class _CountWords(Words):
    """N and Y name a count only alone or as in n_cases, and not in "Castilla y León"."""

    def __contains__(self, header: str) -> bool:
        return super().__contains__(header) or bool(re.fullmatch(r"(?i)[ny]|n_\w+", header))


COUNT = _CountWords(_COUNT_WORDS.whole, _COUNT_WORDS.parts)
PLAIN_COUNT = Words("count counts")
POPULATION = Words("pop popn", "populat populac poblac popolaz bevolk bevoelk einwohner habitant")
DERIVED = Words(
    "% rate rates pct avg mean ma ratio taxa tasa taux tasso media per prop anteil rt",
    "percent average rolling moving inciden inzidenz porcent prozent moyenne mittel promedio "
    "smoothed durchschnitt weighted",
)
BOUND = Words("low lower up upper min max ci lcl ucl expected threshold")
ESTIMATE = Words("est fit fitted", "estim schatz predict model nowcast forecast adjusted")
CODE = Words("type tipo tp class clase classe classi status outcome evolucao cs", "categor classif")
AGE = Words("age idade edad alter eta etaria etario", "agegroup altersgr")
REPORT = Words(
    "asof issue issued",
    "report notif receiv regist digit melde declar signal snapshot vintage publi",
)
DELAY = Words("delay lag version vintage revision atraso retraso verzug")
PLACE = Words(
    "region regiao regione area state estado uf county borough city cidade ciudad zone ward kreis "
    "land comuna bairro country pais canton hospital site location geo",
    "munic distri provinc prefect depart bundesland landkreis",
)
SEX = Words("sex sexo sexe sesso gender genero geschlecht")
DIAGNOSIS = Words(
    "icd cid cie cim dx cause causa causabas disease doenca enfermedad maladie agravo pathogen "
    "organism virus serotype serogroup",
    "diag syndrom sindrom erreger krankheit",
)
NAME = Words("name names nome nombre nom nm patient paciente person")
# Columns that point to a person or a home, or hold whatever someone typed.
PERSONAL = Words(
    "surname forename firstname lastname fullname initials vorname nachname apellido apellidos "
    "sobrenome prenom cognome mother father mae pai doctor physician clinician nurse medico arzt "
    "street rua calle rue strasse phone tel email mail zip zipcode cep plz postcode postal ssn cpf "
    "cns dni dob nasc note notes text remark remarks obs",
    "address adress endereco direccion indirizzo logradouro telefon telephon birth nascim nacim "
    "naissance geburt comment coment kommentar bemerk observac",
)
# Recent cases have had no time to reach theirs, so these would seem to carry every excess.
OUTCOME = Words(
    "status outcome evolucao evolucion desfecho esito died dead morte alta",
    "discharg recover surviv verstorb genesen",
)
RUNNING = Words("cum", "cumul kumul acumul running")
LATITUDE = Words("lat latitude latitud latitudine breitengrad")
LONGITUDE = Words("lon long lng longitude longitud longitudine langengrad")
# Numbers that describe a row rather than count anything.
LABEL = Words(
    "id code cod codigo codice ibge fips ags zip cep plz postcode mrn nr no index row sequence "
    "sex sexo sexe sesso geschlecht age idade edad alter eta region ward cnes los",
    "munic",
)
RECORD = Words("id mrn record nhs folio aih")
CONDITION = Words(
    "temp tmax tmin tmean weekday dow holiday incomplete provisional outbreak flag stay",
    "temperat humid umidade humedad rain precip",
)
MEASURE = Words(
    "metric indicator measure variable indicador indicateur indicatore kennzahl mittari medida"
)
_MEASURES = (
    Words("cases casos cas casi falle"),
    Words("deaths obitos deces muertes fallecidos decessi", "todes"),
    Words("tests tested testes pruebas specimens tamponi"),
    Words("admissions", "hospitali internac"),
)

_TOTAL = re.compile(
    r"(grand |sub-? ?)?totale?s?( (geral|general|generale))?|totaux|sous-total|(zwischen)?summe|sum"
    r"|(ins)?gesamt(summe|ergebnis)?|zusammen|ensemble|overall|alle?|tous|toutes|tod[oa]s|tutt[ie]"
    r"|(all|todas as|todas las|tous|tutte le|both) (ages|idades|edades|eta|sexes|regions)"
    r"|0+\+|persons|totalt|totaal|i alt"
)
_TOTAL_WORD = Words("total totale totaux totals subtotal sum summe gesamt insgesamt zwischensumme")
_WHOLE_WORD = Words(f"{_TOTAL_WORD.whole} all todos todas alle tous toutes tutti overall")
_KINDS = Words("cause causes causas ages age diagnoses types")
_FILLERS = {
    "of",
    "de",
    "as",
    "os",
    "las",
    "los",
    "new",
    "daily",
    "weekly",
    "no",
    "num",
    "novos",
    "nuevos",
}


def is_total(label: str) -> bool:
    """Whether the label means a total and nothing else."""
    return bool(_TOTAL.fullmatch(folded(label[:60]).strip(" .:*")))


def are_unlike_measures(labels: list[str]) -> bool:
    """Such as cases, tests and deaths."""
    found = [{at for at, kind in enumerate(_MEASURES) if label in kind} for label in labels[:20]]
    return len({min(each) for each in found if len(each) == 1}) > 1


def mentions_total(label: str) -> bool:
    return label in _TOTAL_WORD


def names_a_whole(label: str) -> bool:
    """Such as "all", "all visits" and "influenza 00+"."""
    return is_total(label) or label in _WHOLE_WORD or bool(re.search(r"\b0+\+", label))


def stem_of(label: str) -> list[str]:
    """Its words, without those that say "all"."""
    found = [] if is_total(label) else words(re.sub(r"\b0+\+", "", label[:100]))
    return [word for word in found if word not in _WHOLE_WORD and word not in _FILLERS]


def names_a_count(header: str, *, loosely: bool = False) -> bool:
    """Whether it says that and no more, as "new cases" does and "class of case" does not."""
    found = [word for word in words(header[:200]) if word not in _FILLERS]
    return bool(found) and all(word in COUNT or (loosely and word in _KINDS) for word in found)


_MONTHS = (
    "january janeiro enero janvier januar janner gennaio januari",
    "february fevereiro febrero fevrier februar febbraio februari",
    "march marco marzo mars marz maerz mrz maart marts mrt",
    "april abril avril aprile",
    "may maio mayo mai maggio maj mei",
    "june junho junio juin juni giugno",
    "july julho julio juillet juli luglio",
    "august agosto aout augusti augustus",
    "september setembro septiembre setiembre septembre settembre",
    "october outubro octubre octobre oktober ottobre",
    "november novembro noviembre novembre",
    "december dezembro diciembre decembre dezember dicembre desember",
)


def _month_prefixes() -> dict[str, int]:
    found: dict[str, set[int]] = {}
    for month, names in enumerate(_MONTHS, start=1):
        for name in names.split():
            for length in range(3, len(name) + 1):
                found.setdefault(name[:length], set()).add(month)
    return {prefix: months.pop() for prefix, months in found.items() if len(months) == 1}


MONTH_NUMBERS = _month_prefixes()
WEEKDAYS = (
    "monday tuesday wednesday thursday friday saturday sunday segunda terca quarta quinta sexta "
    "sabado domingo feira lunes martes miercoles jueves viernes lundi mardi mercredi jeudi "
    "vendredi samedi dimanche montag dienstag mittwoch donnerstag freitag samstag sonntag lunedi "
    "martedi mercoledi giovedi venerdi sabato domenica"
)
