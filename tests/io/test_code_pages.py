"""Class lists that were saved without UTF-8."""

import pytest

from tests.support import tables

read = tables.read

CLASSES = {
    "cp1254 mac_turkish": "Ayşe Yılmaz, Çağrı Öztürk, İpek Şahin",
    "cp1250 iso8859_2 mac_latin2 cp852": "Jiří Dvořák, Šárka Černá, Zdeněk Růžička",
    "cp1250 mac_latin2": "Gergő Szűcs, Enikő Tóth, Ádám Kőszegi",
    "cp1250 iso8859_2": "Łukasz Wójcik, Małgorzata Dąbrowska, Paweł Zieliński",
    "cp1250": "Ivana Petrović, Đuro Kovačić",
    "cp1257": "Rūta Petrauskaitė, Žygimantas Kazlauskas, Eglė Šimkutė",
    "windows-1257": "Jānis Bērziņš, Līga Kalniņa",
    "cp1252 mac_roman": "José Muñoz, María García, Raúl Peña",
    "cp1252 mac_roman cp850": "Jürgen Müller, Björn Köhler, Käthe Weiß",
    "mac_roman cp1252": "Hélène Lefèvre, François Noël, Chloé Côté",
    "windows-1252": "Øivind Bæk, Siân Pryce, João Conceição, Niccolò Russo, Guðrún Þórsdóttir",
    "cp1251": "Баму Багиза",
    "cp1251 mac_cyrillic": "Анна Иванова, Борис Петров, Мария Смирнова",
}


@pytest.mark.parametrize(
    ("page", "names"), [(page, names) for pages, names in CLASSES.items() for page in pages.split()]
)
def test_names_come_out_as_they_were_typed(read, page, names):
    text = "student;choice 1\n" + "".join(f"{name};North\n" for name in names.split(", "))
    market, notice = read.noted(text.encode(page))
    assert set(market.students) == set(names.split(", "))
    advised = notice.partition("(--encoding ")[2].partition(")")[0]
    assert read(text.encode(page), encoding=advised) == market
