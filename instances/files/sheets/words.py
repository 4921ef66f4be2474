"""Words that tell what a row, a column or a title is, in the languages that we know of."""

import re
import unicodedata

from upmsp.instances.units import unit_named

NOTHING = ("-", "–", "—", "x", "n/a", "na", "none")
BANS = ("x", "×", "✗", "banned", "forbidden", "not allowed", "verboten", "interdit")


def listed(text: str) -> frozenset[str]:
    """Spellings that are set apart by commas."""
    return frozenset(folded(spelling) for spelling in text.split(","))


def folded(text: str) -> str:
    return " ".join(unicodedata.normalize("NFKC", text).casefold().replace("_", " ").split())


def words_in(text: str) -> list[str]:
    return re.findall(r"\w+", folded(text))


_TOTALS = listed(
    "total, totals, subtotal, subtotals, sum, sums, σ, summe, summen, gesamt, insgesamt,"
    " ergebnis, teilergebnis, totaux, somme, totale, totali, subtotale, somma, totales, suma, soma,"
    " totaal, subtotaal, eindtotaal, som, summa, totalt, totalsumma, delsumma, ialt, yhteensä, razem, ogółem, łącznie,"
    " celkem, součet, mezisoučet, spolu, összesen, összeg, végösszeg, toplam, ukupno, skupaj, kokku, итого, итог,"
    " всего, сумма, разом, всього, σύνολο, jumlah, tổng,"
    " 合计, 总计, 小计, 汇总, 合計, 小計, 総計, 集計, 합계, 소계, 총계"
)
_FIGURES = listed(
    "average, avg, mean, max, maximum, min, minimum, count, capacity, load, utilisation, utilization, mittelwert,"
    " durchschnitt, anzahl, kapazität, auslastung, moyenne, promedio, media"
)
_BESIDE_TOTALS = listed(
    "grand, sub, sous, général, general, generale, geral, genel, общий, końcowa, overall, of, all, per, machine, time,"
    " jobs, orders"
)
_AMOUNTS = listed("qty, quantity, amount, pcs, pieces, weight, kg, price, cost, id, no, nr, number, menge, anzahl")
_NO_TIMES = _AMOUNTS | listed(
    "units, count, batch, lot, size, mass, volume, length, width, height, priority, prio, value, rate, code, item,"
    " article, sku, part, position, customer, pallets, boxes, cavities, tool, mould, mold, colour, color, total, sum,"
    " stück, gewicht, quantité, cantidad, product, order"
)
UNIT_HEADINGS = listed("unit, units, time unit, uom, einheit, zeiteinheit, unité, unidad, 单位, 単位")
_PREPOSITIONS = listed("in, en, em, w, v, i, в") | UNIT_HEADINGS


def heads_amounts(label: str) -> bool:
    return not _AMOUNTS.isdisjoint(words_in(label))


def may_head_times(label: str) -> bool:
    return _NO_TIMES.isdisjoint(words_in(label))


def has_total(text: str) -> bool:
    return not _TOTALS.isdisjoint(_words_of_sums(text)) or is_summary(text)


def _words_of_sums(text: str) -> list[str]:
    """German joins its words, as in "Gesamtzeit"."""
    return words_in(re.sub(r"∑|\bgesamt\w+|\w+summe\b", " total ", folded(text)))


def is_summary(text: str) -> bool:
    """Whether the text says no more than "Grand total (h):" or "Average"."""
    words = {word for word in _words_of_sums(text) if word in _FIGURES or not unit_named(word)}
    return bool(words & (_TOTALS | _FIGURES)) and words <= _TOTALS | _FIGURES | _BESIDE_TOTALS


def is_sentence(text: str, longest_name: int = 2) -> bool:
    """Whether text reads like a remark, among names of up to so many words."""
    marked = re.search(r"^(\*|#\s|//|--|==|\(.*\)$|\W+$)|[^\W\d]:(\s|$)|[：。※]|\s.*[.!?]$", text)
    return bool(marked) or len(text.split()) > min(max(longest_name, 1), 4)


def units_in(text: str, *, title: bool = True) -> set[str]:
    """The units that free text states, as in "Times in minutes" or "Setups [h]". "Week 12" and "2 weeks" state none."""
    tokens = ["", *re.findall(r"[^\W_]+|[(\[)\]]", re.sub(r"[,/:-] ?h$", " (h)", folded(text))), ""]
    found = set()
    for before, word, after in zip(tokens, tokens[1:], tokens[2:], strict=False):
        if (unit := unit_named(word)) is None or after[:1].isdigit() or word in ("second", "week", "day"):
            continue
        bracketed = before in ("(", "[") and after in (")", "]")
        announced = before in _PREPOSITIONS and (len(word) > 2 or not after.isalnum())
        plain = (word in ("min", "mins", "hrs") and not after) or len(word) > 4
        counted = before[:1].isdigit() or before in ("per", "pro", "par")
        if bracketed or announced or (title and plain and not counted and unit not in ("days", "weeks")):
            found.add(unit)
    return found


def shape_of(name: str) -> str:
    """What PO-17 and PO-204 have in common."""
    return re.sub(r"\d+", "0", folded(name))
