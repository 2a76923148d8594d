"""What headers mean, in the languages that grid operators publish in."""

import re
import unicodedata
from functools import lru_cache


@lru_cache(maxsize=4096)
def plain(text: str) -> str:
    """Lower-case words without accents: 'HourEnding_UTC' reads 'hour ending utc'."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z][a-z]|[A-Z]{2})|(?<=[A-Z]{2})(?=[A-Z][a-z]{2})", " ", text).casefold()
    bare = re.sub("(?<=[a-z])[\u0300-\u036f]+", "", unicodedata.normalize("NFD", spaced))
    return " ".join(re.sub(r"[_\-./()\[\]:,*]", " ", unicodedata.normalize("NFC", bare)).split())


class Words:
    """`whole` must stand as words of their own; `within` may be part of a longer word. _ is a space."""

    def __init__(self, whole: str = "", within: str = "") -> None:
        patterns = [rf"(?<![a-z]){word}(?![a-z])" for word in whole.split()] + within.split()
        self._pattern = re.compile("|".join(patterns).replace("_", " "))

    def found_in(self, text: str) -> bool:
        return bool(self._pattern.search(plain(text)))

    def are_all_of(self, text: str) -> bool:
        return bool(self._pattern.fullmatch(plain(text)))


LOAD = Words(
    "last ail yuk nd tsd",
    r"(?<!down)(?<!up)(?<!no_)load demand consum consomm verbrauch netzlast gesamtlast carga carico fabbisogno forbru "
    r"(?<![a-z])charge kulutus belasting verbruik zapotrzebowanie zatizeni spotreba terheles tuketim beban "
    r"потреблен нагрузк 需要 実績 使用量 負載 負荷 负荷 用電 用电 需量 수요 부하",
)
_FORECAST = "forecast previs prevu prognos prognoz pronost programad tahmin прогноз 予測 予想 預測 预测 예측"
FORECAST = Words(within=_FORECAST)
TOTAL = Words("sum suma summe somme", "total gesamt 合計 合计 總 합계")
# Columns that may be the load as well, whatever else is called load.
RIVAL = Words("real system sum suma summe actuals? ist", f"total gesamt 合計 合计 總 합계 {_FORECAST}")
NOT_POWER = Words(
    "rrp lmp lbmp usep smp id ptid code index hz eur usd gbp aud temp rh pct weekday dow rank "
    "[mk]varh? costs? costo dew speed bulb factor segment voll",
    r"price preis prix precio preco prezzo tarif temperat humid weather dewpoint drybulb wetbulb windspeed "
    r"frequen percent co2 holiday [%$€£¥°] 率 価格 價 价 温 溫 가격 기온",
)
FLAG = Words("flag status version")
OTHER_POWER = Words(
    "pv gas coal oil",
    "solar solai wind eolie eolic hydro nuclea thermal genera[tcz] geracao erzeug produ[ckzt] capacit reserve "
    "import export interchange pump residu shed response loss supply "
    "供給 供电 供電 発電 發電 发电 太陽 風 风 예비 공급",
)
# What meters record: in rows shorter than an hour, it may be energy.
METERED = Words(
    "use used usage offtake import volume quantity menge sales delivered",
    "energ[iy] arbeit meter reading consum consomm verbrauch verbruik bezug zahler forbru kulutus spotreba zuzycie "
    "tuketim потреблен 電力量 电量 電量 使用量 用電 用电 사용량",
)
SHARE = Words("pu p_u pct", "% percent per_unit normali[sz]ed")
HOUR = Words(
    "h hr hrs he hb hours? heures? horas? ora ore stunden? std uur godz godzina hodina saat timme tunti час",
    "hourend 時 时 시간 시각",
)
PERIOD = Words(
    "sp tp p isp ptu mtu slot block position step", "period interval half quarter viertelstunde コマ 時段 时段"
)
TIME = Words("t ts", "time date zeit datum uhr fecha data hora heure 日 時 时")
YEAR = Words("year yr yyyy jahr annee an ano anno rok jaar", "年 년")
MONTH = Words("month mon mo mm monat mois mes mese maand", "月 월")
DAY = Words("day dy dd tag jour dia giorno dag", "日 일")
MINUTE = Words("minutes? min minuto", "分 분")
ENDING = Words(
    "he end ends ended ending to bis ende fin fim hasta until till tot", "hourend endtime settlementdate 終了 结束 結束"
)
BEGINNING = Words(
    "hb start starts starting begin beginning from von ab anfang beginn debut inicio desde van", "starttime 開始 开始"
)
ENDING_TITLE = Words(within="(hour|period|interval|time)s?_?end(ing|ed) end_of_(the_|each_)?(hour|period|interval)")
UTC = Words("(utc|gmt)(?!_?[+]?_?0?[1-9])")
PUBLISHED = Words("run as_of stand", "creat updat generated print export publish download issue retriev erstellt 更新")
ROW_MINUTES = {
    5: Words(r"(?<!\d)5_?min\w* five_minutes?", r"(?<!\d)5分"),
    10: Words(r"10_?min\w* ten_minutes?", "10分"),
    15: Words(r"15_?min\w*", "quarter_?hour viertelstund 15分"),
    30: Words(r"30_?min\w*", "half_?hour halbstund 30分"),
    60: Words(r"(?<!half_)(?<!quarter_)hourly 60_?min\w*"),
}
