"""The levels from which a user of EwE picks the pedigree of an input, with their usual values."""

from formats.ewe_database import schema
from formats.ewe_database.tables import DatabaseTable

# Each level is its name, its index (0 to 1) and its confidence interval (percent).
_BIOMASS = (
    ("Left to the mass balance", 0.0, 80.0),
    ("Taken from another model", 0.0, 80.0),
    ("Informed guess", 0.0, 80.0),
    ("Indirect estimate", 0.4, 50.0),
    ("Local survey, imprecise", 0.7, 30.0),
    ("Local survey, precise", 1.0, 10.0),
)
_RATES = (
    ("Left to the mass balance", 0.0, 80.0),
    ("Informed guess", 0.1, 70.0),
    ("Taken from another model", 0.2, 60.0),
    ("Empirical equation", 0.5, 50.0),
    ("Related species in a similar ecosystem", 0.6, 40.0),
    ("Related species in this ecosystem", 0.7, 30.0),
    ("This species in a similar ecosystem", 0.8, 20.0),
    ("This species in this ecosystem", 1.0, 10.0),
)
_DIET = (
    ("What is known of related species", 0.0, 80.0),
    ("Taken from another model", 0.0, 80.0),
    ("What is known of this species", 0.2, 60.0),
    ("Diet study without quantities", 0.5, 50.0),
    ("Small diet study with quantities", 0.7, 30.0),
    ("Thorough diet study with quantities", 1.0, 10.0),
)
_CATCH = (
    ("Informed guess", 0.1, 70.0),
    ("Taken from another model", 0.1, 70.0),
    ("Reported by FAO", 0.2, 80.0),
    ("Reported by the country", 0.5, 50.0),
    ("Local records, partial or imprecise", 0.7, 30.0),
    ("Local records, complete and precise", 1.0, 10.0),
)
_LEVELS = {
    "BiomassAreaInput": _BIOMASS,
    "PBInput": _RATES,
    "QBInput": _RATES,
    "DietComp": _DIET,
    "TCatchInput": _CATCH,
}


def usual_levels() -> DatabaseTable:
    """The table Pedigree of a new database."""
    columns = {column.name: column.type for column in schema.columns("Pedigree").values()}
    table = DatabaseTable("Pedigree", columns)
    for variable, levels in _LEVELS.items():
        for name, index, confidence_percent in levels:
            number = len(table.rows) + 1
            table.rows.append(
                {
                    "levelid": number,
                    "sequence": number,
                    "varname": variable,
                    "levelname": name,
                    "description": name,
                    "indexvalue": index,
                    "confidence": confidence_percent,
                    "levelcolor": None,
                }
            )
    return table
