"""The words of a header that tell one column of a quantity from another, in English, Spanish and Portuguese."""

import re
from dataclasses import dataclass, replace

from resguardo.findings import N_
from resguardo.units import fold


@dataclass(frozen=True)
class Meaning:
    """What a header may say of a quantity. Each pattern is a regular expression for whole words."""

    also: str = ""  # more names for it, which count only where the usual ones are absent or have a rival
    preferred: tuple[str, ...] = ()  # each marks the column that is meant, such as the accumulated volume
    lesser: tuple[str, ...] = ()  # each marks a column that gives way, such as the base flow
    wrong: str = ""  # marks a column that is not the thing at all, unless `unless` matches too
    unless: str = ""
    doubt: tuple[str, str] = ("", "")  # the code and the text of the warning, if a wrong column is read
    by_unit: bool = False  # whether any column in its unit could be it

    def is_wrong(self, name: str) -> bool:
        return says(name, self.wrong) and not says(name, self.unless)

    def rank(self, name: str) -> int:
        return sum(says(name, one) for one in self.preferred) - sum(says(name, one) for one in self.lesser)


def spaced(text: str) -> str:
    """Lower case with the words apart, as in `q max inst` from `Qmax_Inst`."""
    text = fold(re.sub(r"(?<=[a-z]{2})(?=[A-Z])", " ", text[:2000])).replace("_", " ")
    text = re.sub(r"(?<![a-z])([qpv])(?=(max|min|med|inst|in|out|ent|sal|acum|tot|base)(?![a-z]))", r"\1 ", text)
    return re.sub(r"(?<![a-z])(in|out|base) flow", r"\1flow", text)


def whole(pattern: str) -> str:
    return rf"(?<![a-z])(?:{pattern})(?![a-z])"


def says(text: str, pattern: str) -> bool:
    return bool(pattern and re.search(whole(pattern), spaced(text)))


INFLOW = (
    r"inflows?|(?<=q )(in|ent)|^in(?= ?[(\[])|qe|entradas?|entrantes?|afluentes?|"
    r"afluencias?|ingresos?|aporta(cion|ciones)|aportes?"
)
RELEASE = (
    r"outflows?|releases?|released|spills?|spilled|routed|attenuated|(?<=q )sal|qs|salidas?|salientes?|"
    r"saidas?|vertid[oa]s?|"
    r"evacuad[oa]s?|[de]?efluentes?|defluencias?|laminad[oa]s?|turbinad[oa]s?|descargad[oa]s?|desembalsad[oa]s?|"
    r"desembalses?|egresos?|erogad[oa]s?|extraccion(es)?|regulated|regulad[oa]s?|out|amortecid[oa]s?|transitad[oa]s?"
)
_DESIGN = r"design|diseno|proyecto|projeto|pmf|cmp"
# These also name a flood, as in "spillway design flood".
_WORKS = (
    rf"^(?!.*(?:{_DESIGN})).*?(?<![a-z])(spillways?|outlets?|desagues?|verte(dor(es)?|deros?|douros?)|aliviaderos?)"
)
OF_A_BASIN = r"basin|catchment|watershed|cuenca|bacia"
MAXIMUM = r"max|maxim[a-z]+|peaks?|picos?|puntas?|largest|highest|mayor(es)?"
MEAN = r"means?|average|avg|med|medi[oa]s?|promedios?"
INSTANT = r"inst|instant[a-z]*|qci|qi|qmi|momentary"
DAILY = (
    r"daily|diari[oa]s?|(?<![\d.,])(1|one|un)[ -]?(d|days?|dia)|(?<![\d.,])24[ -]?(h|hs|hrs?|hours?|horas?)|"
    r"(p|pp|max) ?24(?!\d)|qc|qmd"
)
SEVERAL_DAYS = r"rx5day|(?<![\d.,])([2-9]|\d\d)[ -]?(d|days?|dias?)"
UNDER_A_DAY = (
    r"hourly|horari[oa]s?|(one|una|uma)[ -](hour|hora)|(?<![\d.,:])([1-468]|12|18)[ -]?(h|hs|hrs?|hours?|horas?)|"
    r"\d+[ -]?(min|mins|minutes?|minutos?)"
)
MONTHLY = r"monthly|mensual(es)?|mensa(l|is)|mes mas \w+|wettest month"
OVER_A_DAY = rf"{SEVERAL_DAYS}|(?<![\d.,])(36|48|72|96|120)[ -]?(h|hs|hrs?|hours?|horas?)|weekly|semanal(es)?"
_MINIMUM = r"min|minim[a-z]+"
_TOTAL = r"total(es)?|gross|brut[oa]"
_ACCUMULATED = r"a?cum|acc?um|acumulad[oa]s?|accumulated|cumulative"
_PARTIAL = (
    r"parc|parcial(es)?|parciais|partial|incr?|increment[a-z]*|interval[a-z]*|delta|[δ∆]v?|dv|diferencia|difference"
)
# The working columns of a routing table: 2S/dt + Q, I1 + I2.
_ROUTING_TERM = r"\d?[sv]\d? ?/ ?\(?[dδ∆]? ?t|i\w? ?\+ ?i\w?|indication|indicador"
_FLOWS = "discharges vazao vazoes descargas flujo flujos"

FLOOD = Meaning(
    f"{_FLOWS} i qe inflows entradas entrante afluentes afluencia ingreso hydrograph hidrograma avenida runoff",
    preferred=(rf"{INFLOW}|^i(?= *($|[(\[]|m3|cfs))", _TOTAL),
    lesser=(r"base|baseflow|direct[oa]?|diret[oa]|local|lateral", MEAN),
    wrong=rf"{RELEASE}|{_WORKS}|o|descargas?(?!.*(?:{_DESIGN}))|{_ROUTING_TERM}",
    unless=INFLOW,
    doubt=(
        "table.outflow_as_inflow",
        N_(
            "Column '{name}' is read as the inflow, but the headers suggest that it is not. An outflow is already "
            "lowered by the reservoir. Name the column of the inflow with {setting}."
        ),
    ),
    by_unit=True,
)
BASIN_FLOW = replace(FLOOD, wrong="")
_NOT_IT = (
    "table.other_quantity",
    N_("Column '{name}' is read as {quantity}, but its header says otherwise. Name the right column with {setting}."),
)
CAPACITY = Meaning(
    f"{_FLOWS} outflows releases o salidas saida spillway vertedor vertedero vertedouro aliviadero",
    lesser=(r"(per|por|one|un|una|each|cada) (bay|gate|vano|compuerta|vao|comporta)|unit|unitario",),
    wrong=rf"inflows?|entradas?|afluentes?|{_ROUTING_TERM}",
    doubt=_NOT_IT,
    by_unit=True,
)
STORED = Meaning(
    "volumes volumenes capacities capacidades capacidade armazenamento almacenado embalsado contents",
    preferred=(_ACCUMULATED, _TOTAL),
    lesser=(r"util|utiles|live|active|activo|dead|muerto|morto",),
    wrong=rf"{_PARTIAL}|entre (curvas|cotas)|between|tramo|capa|layer|slice|{_ROUTING_TERM}",
    unless=_ACCUMULATED,
    doubt=(
        "table.partial_volumes",
        N_(
            "Column '{name}' is read as the volume below each level, but its header says that it holds the volumes "
            "between levels. Add a column of accumulated volumes, or name the right column with {setting}."
        ),
    ),
    by_unit=True,
)
SURFACE = Meaning("areas superficies", preferred=(_ACCUMULATED,), lesser=(MEAN, _PARTIAL), by_unit=True)
ANY_LEVEL = Meaning("levels stages elevations elevaciones cotas niveles niveis elevacao navd ngvd")
_POOL = r"pool|headwater|hw|reservoir|embalse|reservatorio|aguas arriba|montante"
_TAILWATER = r"tail ?water|tailrace|tw|downstream|aguas abajo|jusante|restitucion|desfogue"
POOL_LEVEL = replace(ANY_LEVEL, wrong=_TAILWATER, doubt=_NOT_IT)
RIVER_LEVEL = replace(ANY_LEVEL, preferred=(_TAILWATER,), lesser=(_POOL,))
RETURN_PERIOD = Meaning("periods periodos recurrence recurrencia recorrencia")
ELAPSED = Meaning("times tiempos tempo")
MASS = Meaning(preferred=(_ACCUMULATED,), lesser=(_PARTIAL,))

# Records and quantiles. `descarga` alone is a river's flow in Peru and Brazil, so it only gives way to an inflow.
RIVER_FLOW = Meaning(
    f"{_FLOWS} inflows entrada entradas entrante afluente afluentes afluencia ingreso aportacion peaks",
    preferred=(INFLOW,),
    lesser=(r"base|baseflow", _MINIMUM),
    wrong=rf"{RELEASE}|{_WORKS}",
    unless=rf"{INFLOW}|{OF_A_BASIN}",
    by_unit=True,
)
DAILY_FLOW = replace(RIVER_FLOW, lesser=(*RIVER_FLOW.lesser, rf"{INSTANT}|peaks?|picos?|puntas?"))
PEAK_FLOW = replace(
    RIVER_FLOW, preferred=(INFLOW, INSTANT, MAXIMUM), lesser=(*RIVER_FLOW.lesser, rf"{DAILY}|{SEVERAL_DAYS}", MEAN)
)
FLOW_QUANTILE = replace(
    PEAK_FLOW,
    also=f"{RIVER_FLOW.also} quantiles cuantil cuantiles",
    wrong=rf"{RELEASE}|daily|diari[oa]s?|qmd|\d+[ -]?(days?|dias?)",
    unless=rf"{INSTANT}|{OF_A_BASIN}",
    doubt=_NOT_IT,
)
ANY_RAIN = Meaning("rains rainfalls chuva chuvas precipitacao precipitacoes", by_unit=True)
DAILY_RAIN = replace(
    ANY_RAIN,
    preferred=(DAILY,),
    lesser=(_ACCUMULATED,),
    wrong=rf"{UNDER_A_DAY}|{OVER_A_DAY}|{MONTHLY}|intensi[a-z]+",
    unless=DAILY,
)
LARGEST_RAIN = replace(DAILY_RAIN, preferred=(DAILY, MAXIMUM), lesser=(_TOTAL, MEAN, _ACCUMULATED))
RAIN_QUANTILE = replace(LARGEST_RAIN, also=f"{ANY_RAIN.also} quantiles cuantil cuantiles", doubt=_NOT_IT)
