# ruff: noqa: RUF001
import pytest

from curbside.core.decoding.style import Ambiguous, Style
from curbside.core.decoding.written_time import written_time
from curbside_schemas.times import parse_time

AS_BROWSERS_WRITE = [
    "September 14, 2023 at 4:31\u202fPM EDT",
    "14 September 2023 at 16:31 GMT-4",
    "September 14, 2023 at 4:31 p.m. EDT",
    "14 de septiembre de 2023 a las 4:31 p.\u00a0m. GMT-4",
    "14. September 2023 um 22:31 MESZ",
    "14 septembre 2023 à 16:31 UTC−4",
    "14 septembre 2023 à 16 h 31 HAE",
    "14 de setembro de 2023 às 17:31 BRT",
    "14 settembre 2023 alle ore 22:31 CEST",
    "14 September 2023 at 21:31 BST",
    "September 14, 2023 at 1:31 PM PDT",
    "15 September 2023 at 2:01 am GMT+5:30",
    "14 сентября 2023 г. в 16:31 GMT-4",
    "14 września 2023 16:31 GMT-4",
    "14 Eylül 2023 16:31 GMT-4",
    "14. syyskuuta 2023 klo 16.31 UTC-4",
    "2023. szeptember 14. 16:31 GMT-4",
    "14 Σεπτεμβρίου 2023 στις 4:31 μ.μ. GMT-4",
    "14 септември 2023 г. в 16:31 ч. Гринуич-4",
    "2023年9月14日 GMT-4 16:31",
    "2023年9月14日 GMT-4 下午4:31",
    "2023年9月14日 UTC下午8:31",
    "2023年9月14日 下午4:31 [EDT]",
    "2023年9月15日 5:31 JST",
    "2023년 9월 14일 오후 4:31 GMT-4",
    "2023년 9월 14일 오후 4시 31분 GMT-4",
    "14 בספטמבר 2023 בשעה 16:31 GMT-4\u200e",
    "١٤ سبتمبر ٢٠٢٣ في ٤:٣١ م غرينتش-٤",
    "14 सितंबर 2023 को 4:31 pm GMT-4 बजे",
    "14 กันยายน 2566 เวลา 16:31 GMT-4",
    "lúc 16:31 EDT 14 tháng 9, 2023",
]
AS_PEOPLE_EDIT = [
    "Sep 14 2023 @ 16:31 ET",
    '14 September 2023,4:31 PM EDT"',
    "14 September, 2023 à 16:31 UTC?4",
    "Thursday, 14th Sept. 2023, 16:31 Eastern",
    "2023-09-14T16:31:00-04:00",
    "2023-09-14T20:31:00Z",
    "14.09.2023 16:31 EDT",
    "9/14/2023 4:31 PM EDT",
]


@pytest.mark.parametrize("text", AS_BROWSERS_WRITE + AS_PEOPLE_EDIT)
def test_one_instant_in_many_spellings(text):
    assert written_time(text, Style()) == (parse_time("2023-09-14T16:31:00-04:00"), True)


@pytest.mark.parametrize(
    ("text", "meant"),
    [
        ("14 listopada 2023 16:31 GMT-5", "2023-11-14T16:31"),
        ("14. listopada 2023. u 16:31 GMT -4", "2023-10-14T16:31"),
        ("mar, 14 de noviembre de 2023, 16:31 GMT-5", "2023-11-14T16:31"),
        ("am 14. März 2023 um 16:31 Uhr", "2023-03-14T16:31"),
        ("May 1, 2023 at 12:05 AM EDT", "2023-05-01T00:05"),
        ("May 1, 2023 at 12:05 PM EDT", "2023-05-01T12:05"),
    ],
)
def test_words_that_could_mislead(text, meant):
    assert written_time(text, Style()).ts == parse_time(meant)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("4 June 4, 3:15 PM EDT", "a year of four digits"),
        ("September 14, 2023", "no time of day"),
        ("14 ???????? 2023 16:31 GMT-4", "month cannot be told"),
        ("14 September 2023 16:31 IST", "IST is not known"),
        ("14 September 2023 16:31 Central Time", "CENTRAL is not known"),
        ("2023年1月4日 16:31 CST", "Chicago's time or China's"),
        ("September 14, 2023 4:31 PM EST", "EST is not in force"),
        ("September 14, 2023 16:31 AM EDT", "not in the morning"),
        ("November 5, 2023 1:30 AM", "twice or never"),
        ("31 September 2023 16:31 EDT", "out of range"),
    ],
)
def test_nothing_is_guessed(text, cause):
    with pytest.raises(ValueError, match=cause):
        written_time(text, Style())


def test_a_day_that_could_be_a_month_needs_the_order():
    with pytest.raises(Ambiguous):
        written_time("03/04/2023 10:00", Style())
    assert written_time("03/04/2023 10:00", Style("dmy")) == (parse_time("2023-04-03T10:00"), False)
