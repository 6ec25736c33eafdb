"""The words that browsers use in a date and time, as the Unicode CLDR has them."""
# ruff: noqa: RUF001

from typing import Final

# Each month as it is written within a date, in the languages of Europe and in Turkish,
# Azerbaijani, Indonesian, Malay, Filipino, Hebrew, Arabic, Hindi and Thai. English comes first.
MONTHS: Final = (
    "january enero gener xaneiro janeiro janvier gennaio ianuarie januar jänner januari "
    "januarie tammikuuta jaanuar janvāris sausio stycznia ledna januára siječnja јануар "
    "януари јануари января січня студзеня ιανουαρίου ocak yanvar ינואר يناير جانفي जनवरी "
    "มกราคม",
    "february febrero febrer febreiro fevereiro février febbraio februarie februar "
    "februari helmikuuta veebruar februāris vasario lutego února februára veljače фебруар "
    "февруари февраля лютого лютага φεβρουαρίου şubat fevral pebrero פברואר فبراير فيفري "
    "फ़रवरी กุมภาพันธ์",
    "march marzo març março mars martie märz maart marts maaliskuuta kovo március marca "
    "března marec ožujka mart март марта березня сакавіка μαρτίου maret mac marso מרץ "
    "مارس मार्च มีนาคม",
    "april abril avril aprile aprilie huhtikuuta aprill aprīlis balandžio kwietnia dubna "
    "apríla travnja април апреля квітня красавіка απριλίου nisan aprel אפריל أبريل أفريل "
    "अप्रैल เมษายน",
    "may mayo maig maio mai maggio mei maj toukokuuta maijs gegužės május maja května "
    "svibnja мај май мая травня μαΐου mayıs מאי مايو ماي मई พฤษภาคม",
    "june junio juny xuño junho juin giugno iunie juni junie kesäkuuta juuni jūnijs "
    "birželio június czerwca června júna junij lipnja јун jun юни јуни июня червня "
    "чэрвеня ιουνίου haziran iyun hunyo יוני يونيو جوان जून มิถุนายน",
    "july julio juliol xullo julho juillet luglio iulie juli julie heinäkuuta juuli "
    "jūlijs liepos július lipca července júla julij srpnja јул jul юли јули июля липня "
    "ліпеня ιουλίου temmuz iyul julai hulyo יולי يوليو يوليوز جويلية जुलाई กรกฎาคม",
    "august agosto agost août augustus augusti ágúst elokuuta augusts rugpjūčio augusztus "
    "sierpnia srpna augusta avgust kolovoza август августа серпня жніўня αυγούστου "
    "ağustos avqust agustus ogos אוגוסט أغسطس غشت أوت अगस्त สิงหาคม",
    "september septiembre setiembre setembre setembro septembre settembre septembrie syyskuuta "
    "septembris rugsėjo szeptember września září septembra rujna septembar септембар "
    "септември сентября вересня верасня σεπτεμβρίου eylül sentyabr setyembre ספטמבר "
    "سبتمبر شتنبر सितंबर กันยายน",
    "october octubre outubro octobre ottobre octombrie oktober lokakuuta oktoober "
    "oktobris spalio października října októbra oktobar октобар октомври октября жовтня "
    "кастрычніка οκτωβρίου ekim oktyabr oktubre אוקטובר أكتوبر अक्टूबर ตุลาคม",
    "november noviembre novembre novembro noiembrie marraskuuta novembris lapkričio "
    "listopada listopadu novembra studenoga novembar новембар ноември ноября листопада "
    "лістапада νοεμβρίου kasım noyabr nobyembre נובמבר نوفمبر نونبر नवंबर พฤศจิกายน",
    "december diciembre desembre decembro dezembro décembre dicembre decembrie dezember "
    "desember joulukuuta detsember decembris gruodžio grudnia prosince decembra prosinca "
    "decembar децембар декември декабря грудня снежня δεκεμβρίου aralık dekabr disember "
    "disyembre דצמבר ديسمبر دجنبر दिसंबर ธันวาคม",
)

# The halves of the day, as regular expressions.
MORNING: Final = r"a\.? ?m|上午|凌晨|清晨|早上|午前|오전|π\.? ?μ|ص|pg|sa"
AFTERNOON: Final = r"p\.? ?m|下午|中午|傍晚|晚上|午後|오후|μ\.? ?μ|م|ptg|ch"

GREENWICH: Final = "gmt|utc|гринуич|غرينتش"
# What may follow a time of day, and is no zone.
O_CLOCK: Final = "uhr uur h hs hrs ч बजे น 分 분"

NEW_YORK: Final = "et|eastern(?: time)?|america/new_york|us/eastern"
# By hours east of Greenwich. IST and others that name several zones are left out.
ZONES: Final = {
    -8: "pst hnp",
    -7: "pdt hap mst hnr",
    -6: "mdt har cst hnc",
    -5: "cdt hac est hne",
    -4: "edt hae",
    -3: "brt",
    0: "gmt utc z wet wez",
    1: "bst west wesz cet mez sec",
    2: "cest mesz selc eet oez sast",
    3: "eest oesz msk",
    8: "hkt sgt awst",
    9: "jst kst",
    10: "aest",
    11: "aedt",
    12: "nzst",
    13: "nzdt",
}
