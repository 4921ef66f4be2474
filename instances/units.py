"""The units of time that we can convert, however they are spelt."""

SECONDS = {"seconds": 1, "minutes": 60, "hours": 3_600, "days": 86_400, "weeks": 604_800}
_SPELLINGS = {
    "seconds": "s sec secs second sek sekunde sekunden seconde secondes seconden secondi seg segundos sekundy сек 秒",
    "minutes": "min mins mn dakika dk perc percben мин 分 分钟 분",
    "hours": "h hr hrs hour std stunde stunden heure heures hora horas ora ore uur uren godz godziny godzin godzinach"
    " hod hodiny hodin hodinách timmar tim saat óra ч час часы часов часах 小时 時間",
    "days": "d day tag tage tagen jour jours día días dia dias giorni dagen dagar dni dny gün дни дней 天",
    "weeks": "wk wks week woche wochen semaine semaines semana semanas settimane weken",
}
_UNITS = {word: unit for unit, words in _SPELLINGS.items() for word in (unit, *words.split())}


def unit_named(text: str) -> str | None:
    """The key of SECONDS that a word such as `h` or `in Minuten` stands for."""
    words = text.casefold().replace(".", " ").split()
    if not words or words[:-1] not in ([], ["in"], ["en"], ["em"]):
        return None
    return "minutes" if words[-1].startswith(("minut", "minuut", "минут")) else _UNITS.get(words[-1])
