"""The parts of a Model. Unknown is NaN, never -9999 and never 0.

Units are the model's own: biomass per area (usually t/km²), flows per area and time, rates per
time (usually per year). `database_id` is a part's key in EwE's tables, and None for a new one.
"""

from dataclasses import KW_ONLY, dataclass, field
from math import nan
from types import MappingProxyType
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from formats.unknown_attributes import WarnsOfUnknownAttributes

Array = NDArray[np.float64]
PedigreeVariable = Literal["biomass", "pb", "qb", "diet", "catch"]


#: In EwE, consumption always rises with body weight to this power.
EWE_GROWTH_EXPONENT = 2 / 3


@dataclass(frozen=True)
class PedigreeLevel:
    """How well an input is known.

    Attributes
    ----------
    name
        Where the value is from, such as "Local sampling".
    index
        EwE's pedigree index, from 0 for a guess to 1 for precise local data.
    confidence_percent
        Half the width of the 95% interval, in percent of the value.

    Examples
    --------
    >>> cod = Group("Cod", biomass=1.6)
    >>> cod.pedigree["biomass"] = PedigreeLevel("Trawl survey", confidence_percent=30)
    """

    name: str
    index: float = nan
    confidence_percent: float = nan


@dataclass
class Group(WarnsOfUnknownAttributes):
    """A functional group, or one life stage of a multi-stanza group, as entered.

    Leave blank (NaN or None) what the mass balance is to estimate. Units are the model's own.

    Attributes
    ----------
    name
        Names may repeat within a model.
    producer_share
        0 for a consumer, 1 for a producer, in between for a mixotroph.
    is_detritus
        Whether the group is dead matter.
    biomass
        Per whole model area, not per area of habitat. Usually in t/km². With no EE, 0 means that
        the group is absent, as in Rpath. With an EE, 0 counts as blank, as in EwE.
    pb, qb
        Production and consumption over biomass, usually per year. The P/B of a life stage is
        its total mortality.
    ee
        Ecotrophic efficiency: the share of production that is used in the system.
    pq
        Production over consumption. It gives whichever of P/B and Q/B is blank.
    other_mortality_share
        If above 0, it stands for 1 - EE and overrides `ee`.
    habitat_area_share
        The share of the model's area in which the group lives.
    unassimilated_share, imported_diet_share
        The shares of its food that it does not assimilate, and that it eats outside the system.
    accumulation, immigration, emigration, detritus_import
        Flows, usually in t/km²/year.
    accumulation_rate, emigration_rate
        Per unit of biomass, usually per year. A rate counts only where its flow is 0.
    growth_k_per_year
        The von Bertalanffy K. A stanza uses that of the stage that leads for biomass.
    energy_content
        Energy per unit of biomass, relative to other groups. Ecosim uses it.
    trophic_level, omnivory_index
        As stated by the file. They are used only in a model with no diet.
    accessibility
        EcoTroph's share of the biomass that fisheries can reach.
    accessibility_is_default
        True if an earlier run chose the accessibility. The next run then chooses it again.
        Setting `accessibility` makes this False.
    remark
        The remark on the group's name. Remarks on other cells stay in `Model.database`.
    pedigree
        How well "biomass", "pb", "qb", "diet" and "catch" are known.
    database_id
        Its key in EwE's tables, or None for a new group.

    Examples
    --------
    >>> Group("Shrimps", pb=3.0, qb=13.0, ee=0.9).biomass
    nan
    """

    name: str
    _: KW_ONLY
    producer_share: float = 0.0
    is_detritus: bool = False
    biomass: float = nan
    pb: float = nan
    qb: float = nan
    ee: float = nan
    pq: float = nan
    other_mortality_share: float = nan
    habitat_area_share: float = 1.0
    unassimilated_share: float = 0.2
    imported_diet_share: float = 0.0
    accumulation: float = 0.0
    accumulation_rate: float = 0.0
    immigration: float = 0.0
    emigration: float = 0.0
    emigration_rate: float = 0.0
    detritus_import: float = 0.0
    growth_k_per_year: float = nan
    energy_content: float = 1.0
    trophic_level: float = nan
    omnivory_index: float = nan
    accessibility: float = nan
    accessibility_is_default: bool = False
    remark: str = ""
    pedigree: dict[PedigreeVariable, PedigreeLevel] = field(default_factory=dict)
    database_id: int | None = None

    def _chosen_accessibility(self, _: str, value: float) -> float:
        """Otherwise the next run would discard an accessibility that the user has set."""
        self.accessibility_is_default = False
        return value

    _on_setting = MappingProxyType({"accessibility": _chosen_accessibility})


@dataclass
class Fleet(WarnsOfUnknownAttributes):
    """A fishing fleet. Its catches are columns of the Model's matrices.

    Attributes
    ----------
    fixed_cost_percent, effort_cost_percent, sailing_cost_percent
        Costs, in percent of the value of its landings.
    nominal_effort
        Its effort in the modeller's own unit.
    remark
        The remark on the fleet's name.

    Examples
    --------
    >>> Fleet("Trawl", fixed_cost_percent=10).name
    'Trawl'
    """

    name: str
    _: KW_ONLY
    fixed_cost_percent: float = 0.0
    effort_cost_percent: float = 0.0
    sailing_cost_percent: float = 0.0
    nominal_effort: float = 1.0
    remark: str = ""
    database_id: int | None = None


@dataclass
class LifeStage(WarnsOfUnknownAttributes):
    """One stage of a multi-stanza group.

    Attributes
    ----------
    group
        A position in `Model.groups`, from 0.
    start_age_months
        The age at which fish enter the stage. The youngest stage starts at 0.
    spawning_share
        The share of its mature fish that spawn, in Ecosim.

    Examples
    --------
    >>> adults = LifeStage(group=4, start_age_months=24)
    """

    group: int
    start_age_months: int
    spawning_share: float = 1.0


@dataclass
class Stanza(WarnsOfUnknownAttributes):
    """A multi-stanza group: life stages that are tied by one age structure.

    Attributes
    ----------
    stages
        Youngest first.
    leading_biomass_stage, leading_qb_stage
        Positions in `stages`, from 0, of the stages whose biomass and Q/B are entered. The
        biomass and Q/B of the other stages are computed from them.
    accumulation_rate
        The relative growth of the whole stock (EwE's BA/B), per year.
    recruitment_power
        In Ecosim, recruits follow egg production to this power.
    maturity_weight_share
        Weight at maturity over asymptotic weight.
    fixed_fecundity, eggs_at_spawning
        EwE's switches of the same names.
    growth_exponent
        Consumption rises with body weight to this power (Rpath's VBGF_d). EwE knows only 2/3.
        With another value, Ecosim and EwE's files take the stages as separate groups.

    Examples
    --------
    >>> stages = [LifeStage(3, start_age_months=0), LifeStage(4, start_age_months=24)]
    >>> cod = Stanza("Cod", stages, leading_biomass_stage=1, leading_qb_stage=1)
    """

    name: str
    stages: list[LifeStage]
    leading_biomass_stage: int = 0
    leading_qb_stage: int = 0
    accumulation_rate: float = 0.0
    recruitment_power: float = 1.0
    maturity_weight_share: float = 0.09
    fixed_fecundity: bool = False
    eggs_at_spawning: bool = True
    database_id: int | None = None
    growth_exponent: float = EWE_GROWTH_EXPONENT


@dataclass
class TimeSeries(WarnsOfUnknownAttributes):
    """One series of observations or forcing for Ecosim.

    Attributes
    ----------
    type_code
        EwE's code: 0 relative biomass, 1 biomass, 3 effort, 6 catch, and so on.
    values
        One for each year or month of its dataset, with NaN for no data.
    group, fleet
        Positions in `Model.groups` and `Model.fleets`, from 0, where they apply.
    weight
        Its weight in the sum of squares of a fit.
    cv
        The coefficient of variation of its values.

    Examples
    --------
    >>> survey = TimeSeries("Cod survey", 0, np.array([1.0, 0.8, nan, 0.7]), group=4)
    """

    name: str
    type_code: int
    values: Array
    group: int | None = None
    fleet: int | None = None
    weight: float = 1.0
    cv: float = nan
    database_id: int | None = None


@dataclass
class TimeSeriesDataset(WarnsOfUnknownAttributes):
    """Series that Ecosim loads together.

    Attributes
    ----------
    first_year
        The year of the first value of every series.
    is_monthly
        Whether the series have a value for each month, and not for each year.

    Examples
    --------
    >>> effort = TimeSeries("Trawl effort", 3, np.array([1.0, 1.2, 1.5]), fleet=0)
    >>> dataset = TimeSeriesDataset("History", 1990, [effort])
    """

    name: str
    first_year: int
    series: list[TimeSeries]
    is_monthly: bool = False
    description: str = ""
    database_id: int | None = None


@dataclass(kw_only=True)
class Metadata(WarnsOfUnknownAttributes):
    """A model's name, authors, place, period and units.

    Attributes
    ----------
    currency_code
        EwE's UnitCurrency: 1 joules, 2 calories, 3 carbon, 4 dry weight, 5 wet weight,
        6 custom energy, 7 nitrogen, 8 phosphorus, 9 custom nutrient.
    custom_currency
        The unit of biomass, for the codes 6 and 9.
    time_unit
        "year", "day" or the modeller's own word.

    Examples
    --------
    >>> Metadata(name="Bay", currency_code=3).biomass_unit
    'g C/m²'
    """

    name: str = ""
    description: str = ""
    author: str = ""
    contact: str = ""
    country: str = ""
    ecosystem_type: str = ""
    area_km2: float = nan
    first_year: int | None = None
    year_count: int | None = None
    south_degrees: float = nan
    north_degrees: float = nan
    west_degrees: float = nan
    east_degrees: float = nan
    currency_code: int = 5
    custom_currency: str = ""
    time_unit: str = "year"
    ecobase_code: str = ""
    publication_doi: str = ""
    publication_url: str = ""
    publication_reference: str = ""

    @property
    def biomass_unit(self) -> str:
        """The unit of biomass, for axes and headings."""
        if self.currency_code in (6, 9):
            return self.custom_currency or "model units"
        return _BIOMASS_UNITS.get(self.currency_code, "t/km²")

    @property
    def is_nutrient_currency(self) -> bool:
        """Nutrients are not respired."""
        return self.currency_code in (7, 8, 9)


_BIOMASS_UNITS = {
    1: "J/m²",
    2: "kcal/m²",
    3: "g C/m²",
    4: "g dry weight/m²",
    7: "mg N/m²",
    8: "mg P/m²",
}
