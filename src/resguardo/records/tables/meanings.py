"""The words of a header that tell one column of a quantity from another, in English, Spanish and Portuguese."""

import re
from dataclasses import dataclass, replace

from resguardo.findings import N_
from resguardo.units import fold

# A symbol that is written in one word with what it is of, as in Qsalida or P1h.
_SYMBOL = re.compile(
    r"(?<![a-z])([qpv](?=(max|min|med|inst|in|out|ent|sal|acum|tot|base|prom|avg|mean|total|parcial|(maxim|minim|medi)[oa]|"
    r"promedio|entrada|salida|saida|vertid[oa]|(a|e|de)fl(uente)?|(in|out)flow)(?![a-z]))|(pp?|pmax|q)(?=\d))"
)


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
    alone: str = ""  # takes no part in the choice, but casts doubt on the column that is read
    titled: str = ""  # does so in a title. It is narrow, because a title names places and other things too

    def is_wrong(self, name: str) -> bool:
        return says(name, self.wrong) and not says(name, self.unless)

    def denial(self, name: str, title: str) -> str | None:
        """The words that say that the column which is read holds something else."""
        is_confirmed = says(f"{name}\n{title}", self.unless)
        for text, pattern in ((name, self.alone), (title, "" if is_confirmed else self.titled)):
            if pattern and (found := re.search(whole(pattern), spaced(text))):
                return found[0]
        return None

    def rank(self, name: str) -> int:
        return sum(says(name, one) for one in self.preferred) - sum(says(name, one) for one in self.lesser)


def spaced(text: str) -> str:
    """Lower case with the words apart, as in `q max inst` from `Qmax_Inst`."""
    text = fold(re.sub(r"(?<=[a-z]{2})(?=[A-Z])", " ", text[:2000])).replace("_", " ")
    text = _SYMBOL.sub(r"\1 ", text)
    return re.sub(r"(?<![a-z])(in|out|base) flow", r"\1flow", text)


def whole(pattern: str) -> str:
    return rf"(?<![a-z])(?:{pattern})(?![a-z])"


def says(text: str, pattern: str) -> bool:
    return bool(pattern and re.search(whole(pattern), spaced(text)))


INFLOW = (
    r"inflows?|(?<=q )(in|ent)|^in(?= ?[(\[])|qe|entradas?|entrantes?|afl|afluentes?|"
    r"afluencias?|ingresos?|aporta(cion|ciones)|aportes?"
)
RELEASE = (
    r"outflows?|releases?|released|spills?|spilled|routed|attenuated|(?<=q )sal|qs|salidas?|salientes?|"
    r"saidas?|vertid[oa]s?|aliviad[oa]s?|derramad[oa]s?|derrames?|d?efl|ecologic[oa]s?|"
    r"evacuad[oa]s?|[de]?efluentes?|defluencias?|laminad[oa]s?|turbinad[oa]s?|descargad[oa]s?|desembalsad[oa]s?|"
    r"desembalses?|egresos?|erogad[oa]s?|extraccion(es)?|regulated|regulad[oa]s?|out|amortecid[oa]s?|transitad[oa]s?|"
    r"(from|below) (the )?dam|aguas abajo de(l| la) (presa|embalse)"
)
_DESIGN = r"design|diseno|proyecto|projeto|pmf|cmp"
# These also name a flood, as in "spillway design flood".
_WORKS = (
    rf"^(?!.*(?:{_DESIGN})).*?(?<![a-z])(spillways?|outlets?|desagues?|verte(dor(es)?|deros?|douros?)|aliviaderos?)"
)
OF_A_BASIN = r"basin|catchment|watershed|cuenca|bacia"
_OUT_OF_A_DAM = rf"^(?!.*(?:{OF_A_BASIN})).*?{whole(RELEASE)}"
MAXIMUM = r"max|maxim[a-z]+|peaks?|picos?|puntas?|largest|highest|mayor(es)?"
MEAN = r"means?|average|avg|med|medi[oa]s?|prom|promedios?"
INSTANT = r"inst|instant[a-z]*|qci|qi|qmi|momentary"
DAILY = (
    r"daily|diari[oa]s?|(?<![\d.,])(1|one|un)[ -]?(d|days?|dia)|(?<![\d.,])24[ -]?(h|hs|hrs?|hours?|horas?)|"
    r"(p|pp|max) ?24(?!\d)|qc|qmd"
)
SEVERAL_DAYS = r"rx5day|(?<![\d.,])([2-9]|\d\d)[ -]?(d|days?|dias?)"
UNDER_A_DAY = (
    r"hourly|horari[oa]s?|(one|una|uma)[ -](hour|hora)|"
    r"(?<![\d.,:])([1-68]|12|18|0[.,]\d+)[ -]?(h|hs|hrs?|hours?|horas?)|"
    r"\d+[ -]?(min|mins|minutes?|minutos?)|(?<=p )\d+'"
)
MONTHLY = r"monthly|mensual(es)?|mensa(l|is)|mes mas \w+|wettest month"
OVER_A_DAY = (
    rf"{SEVERAL_DAYS}|(?<![\d.,])(36|48|72|96|120)[ -]?(h|hs|hrs?|hours?|horas?)|weekly|semanal(es)?|"
    r"(pp?|max) (48|72|96)(?!\d)"
)
_MINIMUM = r"min|minim[a-z]+"
_LOW_FLOW = r"(?<![\d/])(?<!\d[ -])min|minim[a-z]+|low flows?|estiajes?|estiagem"
_TOTAL = r"total(es)?|gross|brut[oa]"
_ACCUMULATED = r"a?cum|acc?um|acumulad[oa]s?|accumulated|cumulative"
_PARTIAL = (
    r"parc|parcial(es)?|parciais|partial|incr?|increment[a-z]*|interval[a-z]*|delta|[δ∆]v?|dv|diferencia|difference"
)
# The working columns of a routing table: 2S/dt + Q, I1 + I2.
_ROUTING_TERM = r"\d?[sv]\d? ?/ ?\(?[dδ∆]? ?t|i\w? ?\+ ?i\w?|indication|indicador"
_FLOWS = "discharges vazao vazoes descargas flujo flujos"

FLOOD = Meaning(
    f"{_FLOWS} i qe inflows entradas entrante afluentes afluencia ingreso hydrograph hidrograma avenida runoff "
    "o outflow outflows release releases salida salidas vertido desague spillway",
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
    alone=r"^(baseflow|(q|caudal|gasto|flujo|vazao) (de )?base)|downstream|aguas abajo|jusante",
    titled=r"(?<!basin )(outflow|routed|release) hydrographs?(?! (of|from|at) the basin)|"
    r"hidrogramas? (de sal?ida(?! de la cuenca| da bacia)|laminados?|d?efluentes?|transitados?)",
)
_OF_UNIT_RAIN = r"unit hydrographs?|hidrogramas? unitarios?"
UNSCALED_FLOOD = replace(FLOOD, alone=f"{FLOOD.alone}|{_OF_UNIT_RAIN}", titled=f"{FLOOD.titled}|{_OF_UNIT_RAIN}")
BASIN_FLOW = replace(FLOOD, wrong="", alone="", titled="")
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
    "volumes volumenes capacities capacidades capacidade armazenamento almacenado embalsado contents store",
    preferred=(_ACCUMULATED, _TOTAL),
    lesser=(r"util|utiles|live|active|activo|dead|muerto|morto",),
    wrong=rf"{_PARTIAL}|entre (curvas|cotas)|between|tramos?|capas?|franjas?|elemental|layer|slice|{_ROUTING_TERM}",
    unless=_ACCUMULATED,
    doubt=(
        "table.partial_volumes",
        N_(
            "Column '{name}' is read as the volume below each level, but its header says that it holds the volumes "
            "between levels. Add a column of accumulated volumes, or name the right column with {setting}."
        ),
    ),
    by_unit=True,
    alone=r"^vol\w*\W+(de )?(azolves?|sedimentos?|libre|vacio)|^(sediment|empty) (volume|storage)",
    titled=r"vol\w+ parcia\w+|(incremental|partial) (volumes?|storage)",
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
DAILY_FLOW = replace(RIVER_FLOW, lesser=(*RIVER_FLOW.lesser, rf"{INSTANT}|peaks?|picos?|puntas?"), alone=_LOW_FLOW)
PEAK_FLOW = replace(
    RIVER_FLOW, preferred=(INFLOW, INSTANT, MAXIMUM), lesser=(*RIVER_FLOW.lesser, rf"{DAILY}|{SEVERAL_DAYS}", MEAN)
)
FLOW_QUANTILE = replace(
    PEAK_FLOW,
    also=f"{RIVER_FLOW.also} quantiles cuantil cuantiles",
    wrong=rf"{_OUT_OF_A_DAM}|daily|diari[oa]s?|qmd|\d+[ -]?(days?|dias?)",
    unless=rf"(?!{_OUT_OF_A_DAM})^[\s\S]*?{whole(INSTANT)}",
    doubt=_NOT_IT,
    alone=rf"{_LOW_FLOW}|^(q|caudal|gasto|vazao) (medi[oa]|24 ?h\w*)",
    titled=r"medi[oa]s diari[oa]s|daily means?|mean daily|(caudales|gastos|vazoes) (maxim[oa]s diari|minim)[oa]s",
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
RAIN_QUANTILE = replace(
    LARGEST_RAIN,
    also=f"{ANY_RAIN.also} quantiles cuantil cuantiles",
    doubt=_NOT_IT,
    titled=rf"(lluvia|precipita|chuva|rain)\w*( \w+){{0,3}} ({UNDER_A_DAY}|{OVER_A_DAY})|"
    rf"({UNDER_A_DAY}|{OVER_A_DAY}) (max\w* )?(rain|precip)\w*",
)
