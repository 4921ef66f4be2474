"""The units of time that we can convert, however they are spelt."""

SECONDS = {"seconds": 1, "minutes": 60, "hours": 3_600, "days": 86_400, "weeks": 604_800}
_SPELLINGS = {
    "seconds": "s sec secs second sek sekunde sekunden seconde secondes seconden secondi seg segundos sekundy сек 秒",
    "minutes": "min mins minute minuten minuto minutos minuti minut minuty minuter minutter minutach minutách"
    " dakika dk perc мин минуты минут минутах 分 分钟",
    "hours": "h hr hrs hour std stunde stunden heure heures hora horas ora ore uur uren godz godziny godzin godzinach"
    " hod hodiny hodin hodinách timmar tim saat óra ч час часы часов часах 小时 時間",
    "days": "d day tag tage tagen jour jours día días dia dias giorni dagen dagar dni dny gün дни дней 天",
    "weeks": "wk wks week woche wochen semaine semaines semana semanas settimane weken",
}
_UNITS = {word: unit for unit, words in _SPELLINGS.items() for word in (unit, *words.split())}


def unit_named(text: str) -> str | None:
    """The key of SECONDS that a word such as `h` or `in Minuten` stands for."""
    words = text.casefold().replace(".", " ").split()
    return _UNITS.get(words[-1]) if words and words[:-1] in ([], ["in"], ["en"], ["em"]) else None
