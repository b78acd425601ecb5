"""Catches in the layouts of Sea Around Us and FAO. All the numbers are invented."""

import io
import json

import pandas as pd
import pytest
from click.testing import CliRunner
from numpy.testing import assert_allclose

import ecotroph
import ewe_bridge
from ewe_bridge import EweBridgeError, ModelWarning, from_catch
from ewe_bridge.cli.main import main
from ewe_bridge.workflow.catch_tables import read_catch
from ewe_bridge.workflow.option_tables import read_effort_table
from formats.inputs import long_csv, sources
from formats.read_options import ReadOptions
from tests.support import SAMPLES
from validation.catch import loop_biomass

LEVELS = pd.DataFrame(
    {
        "scientific_name": ["Gadus morhua", "Mugil"],
        "common_name": ["Cod", "Mullets"],
        "3A_Code": ["COD", "MUL"],
        "functional_group": "Fish",
        "TL": [4.1, 2.5],
    }
)
#: Year, trophic level and tonnes, in each of the layouts.
EXPECTED = {(1990, 4.1): 1500, (1991, 4.1): 150, (1991, 2.5): 20.5}
SEA_AROUND_US = """\
area_name,area_type,year,scientific_name,common_name,functional_group,commercial_group,\
fishing_entity,fishing_sector,catch_type,reporting_status,gear_type,end_use_type,tonnes,landed_value
Bay,eez,1990,"Gadus morhua","Atlantic cod","Large, deep",Cods,A,Industrial,Landings,Reported,net,,1000,9
Bay,eez,1990,"Gadus morhua","Atlantic cod","Large, deep",Cods,B,Artisanal,Discards,Unreported,net,,500,
Bay,eez,1991,"Gadus morhua","Atlantic cod","Large, deep",Cods,A,Industrial,Landings,Reported,net,,150,9
Bay,eez,1991,Mugilidae,Mullets,Small,Perches,A,Industrial,Landings,Reported,net,,20.5,9
Invented for a test
"""  # noqa: E501
FISHSTATJ = """\
Country (Name),ASFIS species (Name),FAO major fishing area (Name),Unit (Name),Unit,[1989],S,[1990],S,[1991],S
A,Cod(=Codling),"Sea, West",Tonnes - live weight,TLW,0,...,1500,E,150,
A,Mullets nei,"Sea, West",Tonnes - live weight,TLW,0,...,0,N,20.5,I
A,Mullets nei,Europe - Inland waters,Tonnes - live weight,TLW,0,...,70,,70,
A,Seals,"Sea, West",Number,NO,0,...,800,,900,
Totals - Tonnes - live weight,,,,,0,...,1570,,240.5,
Totals - Number,,,,,0,...,800,,900,

FAO. 2020. Invented statistics, 1989-1991 (FishStatJ). Rome, Italy.
"""  # noqa: E501
OLD_FISHSTATJ = """\
Country (Country);Species (ASFIS species);Species (ASFIS species);Measure (Measure);1989;1990;1991
A;Codfish;Gadus morhua;Quantity (tonnes);...;1 000 F;-
B;Codfish;Gadus morhua;Thousand tonnes;...;0,5 F;0,15
A;Greys;Mugil spp;kg;…;0 0;20500
Totals;;;Quantity (tonnes);...;1500;170,5
"""
FLAG_COLUMNS = """\
Country Name En,ASFIS species Name En,Unit Name,1991,1991 Flag,1990,1990 Flag
A,Cod,Tonnes - live weight,150,,1500,E
A,Mullets,Tonnes - live weight,20.5,,,
"""
FAO_LONG = """\
COUNTRY.UN_CODE,SPECIES.ALPHA_3_CODE,AREA.CODE,PRODUCTION_SOURCE_DET.CODE,MEASURE,PERIOD,VALUE,STATUS
001,COD,27,CAPTURE,Q_tlw,1989,0,O
001,COD,27,CAPTURE,Q_tlw,1990,1500,A
001,COD,27,CAPTURE,Q_tlw,1991,150,E
001,COD,27,MARINE,Q_tlw,1991,999,A
001,MUL,27,CAPTURE,Q_tlw,1991,20.5,A
001,MUL,05,CAPTURE,Q_tlw,1991,70,A
001,SXX,27,CAPTURE,Q_no_1,1991,900,A
"""
OLD_FAO_LONG = """\
COUNTRY,FISHING_AREA,SPECIES,YEAR,UNIT,QUANTITY,SYMBOL
001,27,COD,1989,t,0,.
001,27,COD,1990,t,1500,F
001,27,COD,1991,t,150,
001,27,MUL,1991,t,20.5,
001,05,MUL,1991,t,70,
001,27,SXX,1991,no,900,
"""
LAYOUTS = [SEA_AROUND_US, FISHSTATJ, OLD_FISHSTATJ, FLAG_COLUMNS, FAO_LONG, OLD_FAO_LONG]
PLACE = {"primary_production": 2000, "temperature": 14}


@pytest.fixture
def saved(tmp_path):
    def save(text, name="catch.csv"):
        (tmp_path / name).write_text(text, encoding="utf-8")
        return tmp_path / name

    return save


def assert_expected(source, levels=LEVELS):
    table = read_catch(source, trophic_levels=levels)
    assert set(table["year"]) == {1990, 1991}
    caught = table.query("catch > 0").groupby(["year", "trophic_level"])["catch"].sum()
    assert caught.to_dict() == pytest.approx(EXPECTED)


@pytest.mark.parametrize("text", LAYOUTS, ids=range(len(LAYOUTS)))
def test_each_layout_gives_the_same_catch(text, saved, tmp_path):
    assert_expected(saved(text))
    frame = pd.read_csv(io.StringIO(text), sep=";" if ";" in text else ",")
    if ";" not in text:
        assert_expected(frame)
        frame.to_excel(tmp_path / "catch.xlsx", index=False)
        assert_expected(tmp_path / "catch.xlsx")


@pytest.mark.parametrize("text", [SEA_AROUND_US, FAO_LONG], ids=["sau", "fao"])
def test_a_long_download_is_read_in_parts(text, saved, monkeypatch):
    monkeypatch.setattr(sources, "LONG_FILE_BYTES", 0)
    monkeypatch.setattr(long_csv, "HEAD_CHARACTERS", text.index("\n") + 5)
    monkeypatch.setattr(long_csv, "BLOCK_CHARACTERS", 5)
    assert_expected(saved(text))


@pytest.mark.parametrize(
    "text",
    [
        "Species,Fishing area (Inland/Marine areas),1990\nCod,Marine areas,10\nCod,Inland waters,5",
        "Species,Area,1990\nCod,West,10\nCod,Europe - Inland waters,5",
        "Species,Source,1990\nCod,Capture production,10\nCod,Aquaculture production,5",
        "Country,Species,1990\nA,Cod,10\nSubtotal,Cod,10",
        "year,species,catch_type,tonnes\n1990,Cod,Landings,6\n1990,Cod,Discards,4\n1990,Cod,Total,10",
        "Country,Species,Unit,year,value\nA,Cod,t,1990,10\nTotals - Tonnes,,,1990,10",
        "Species,1990\n,(kg)\nCod,10000",
        "Species,1989,,1990,\nCod,0,...,10,",
        "Species,MEASURE,PERIOD,VALUE\nCod,Q_t_1,1990,9\nCod,Q_kg_1,1990,1000\nCod,Q_no_1000,1990,7",
    ],
    ids=range(9),
)
def test_only_wild_catch_at_sea_counts_and_only_once(text, saved):
    table = read_catch(saved(text), trophic_levels=LEVELS)
    assert table[["year", "catch"]].to_numpy().tolist() == [[1990, 10]]


def test_labels_that_may_be_sums_are_named(saved):
    path = saved("Country,Gear,Species,1990\nA,All,Cod,10\nWorld,All,Cod,10\nA Total,All,Cod,10\n")
    with pytest.warns(ModelWarning) as caught:
        read_catch(path, trophic_levels=LEVELS)
    unknown_column, sums = (str(warning.message) for warning in caught)
    assert "these columns are added up: Gear." in unknown_column
    assert "may be sums of other records: A Total; World." in sums


def test_a_code_is_not_a_name_and_an_exact_name_comes_first(saved):
    levels = saved("code,Name_En,3A_Code,TL\n1,Gag,MKM,3.7\n2,Tope,GAG,4.3\n", "levels.csv")
    for name, level in (("GAG", 4.3), ("gag", 3.7)):
        table = read_catch(saved(f"Species,1990\n{name},1\n"), trophic_levels=levels)
        assert table["trophic_level"].tolist() == [level]
    path = saved("Species,Scientific name,1990\nMullets nei,Gadus morhua,1\n")
    assert read_catch(path, trophic_levels=LEVELS)["trophic_level"].tolist() == [4.1]


def test_tonnes_are_divided_by_the_area(saved):
    path = saved(SEA_AROUND_US)
    result = from_catch(path, trophic_levels=LEVELS, area_km2=5000, **PLACE).to_frame()
    assert_allclose(result["biomass"][0], sum(loop_biomass([(4.1, 0.3)], 2000, 14)))
    for text in LAYOUTS:
        with pytest.raises(EweBridgeError, match=r"only one is per area. Give --area-km2"):
            from_catch(saved(text), trophic_levels=LEVELS, **PLACE)
    with pytest.raises(EweBridgeError, match="has its catch in 't'"):
        from_catch(path, trophic_levels=LEVELS, catch_unit="t/km2", **PLACE)


def test_what_is_ignored_is_reported(saved):
    with pytest.warns(ModelWarning) as caught:
        read_catch(saved(FISHSTATJ), trophic_levels=LEVELS)
    text = " ".join(str(warning.message) for warning in caught)
    assert len(caught) == 3
    for words in (
        "no data for 1989",
        "numbers of animals are ignored. Their taxa are: Seals",
        "inland",
    ):
        assert words in text


def test_unmatched_taxa_are_reported_with_their_share(saved):
    path = saved(SEA_AROUND_US)
    message = r"1 of 2 taxa .* 1.23% of the total, and up to 12% in one year \(1991\).*Mugilidae"
    with pytest.warns(ModelWarning, match=message):
        result = from_catch(path, trophic_levels=LEVELS[:1], area_km2=1000, **PLACE)
    assert_allclose(result.to_frame()["catch"], [1.5, 0.15])
    taxa = result.to_frame(by="taxon")
    assert_allclose(taxa["share_of_catch"], [1650 / 1670.5, 20.5 / 1670.5])
    assert_expected(path, taxa.fillna({"trophic_level": 2.5}))


def test_areas_are_added_up_unless_they_are_cells(saved):
    path = saved(SEA_AROUND_US.replace("Bay,eez,1991,Mug", "Gulf,eez,1991,Mug"))
    with pytest.warns(ModelWarning, match="2 areas are added up: Bay; Gulf"):
        assert_expected(path)
    cells = pd.DataFrame({"cell": ["Gulf", "Bay"], "area_km2": [100, 1000]})
    table = from_catch(path, trophic_levels=LEVELS, cells=cells, **PLACE).to_frame()
    assert_allclose(table["catch"], [1.5, 0, 0.15, 0.205])


def test_levels_from_a_model(saved):
    bay = ewe_bridge.read(SAMPLES / "bay.eiixml")
    levels = dict(zip(bay.group_names, ewe_bridge.balance(bay).trophic_level, strict=True))
    path = saved(SEA_AROUND_US.replace("Small", "GOBIES"))
    groups = saved("Species;Ecopath group\nGadus_morhua;Adult cod\n", "groups.csv")
    for model in (bay, SAMPLES / "bay.eiixml"):
        table = read_catch(path, trophic_levels=model, taxon_groups=groups)
        assert set(table["trophic_level"]) == {levels["Adult cod"], levels["Gobies"]}
    with pytest.raises(EweBridgeError, match="puts 'Gadus morhua' in the group 'Cods'"):
        read_catch(
            path,
            trophic_levels=bay,
            taxon_groups=saved("taxon,group\nGadus morhua,Cods\n", "groups.csv"),
        )


@pytest.mark.parametrize(
    ("text", "levels", "message"),
    [
        (SEA_AROUND_US, None, "no column 'trophic_level'.*--trophic-levels"),
        (SEA_AROUND_US, "taxon,TL\nPike,4\n", r"none of its taxa .* Gadus morhua \(98.8%\)"),
        (SEA_AROUND_US, "taxon,TL\nMullets,2\nmullets,3\n", "'Mullets' more than once"),
        (SEA_AROUND_US, "taxon,TL\nMullets,25\n", "level of 'Mullets' is 25"),
        (SEA_AROUND_US, "taxon,size\nMullets,25\n", "needs a column trophic_level"),
        (SEA_AROUND_US.replace("20.5", "-2"), LEVELS, "cell N5.* is -2"),
        (SEA_AROUND_US.replace("1991,Mug", ",Mug"), LEVELS, "cell C5.* year .* is blank"),
        ("year,taxon,TL,catch\n1990,Cod,4,1\n", LEVELS, "given twice"),
        ("fish,weight\nCod,1\n", LEVELS, "needs a column of taxa.* fish, weight"),
        ("Species,1990,1991\nCod,1,many\n", LEVELS, "cell C2.*'many' is not a number"),
        ("Species,1990,[1990]\nCod,1,1\n", LEVELS, "second column for 1990"),
        ("Species,Unit,1990\nCod,USD 1000,1\n", LEVELS, "cell B2.*'USD 1000' is not a live weight"),
        ("Species,Unit,1990\nSeal,Number,1\n", LEVELS, "no record of a wild catch"),
        ("Species,1990\nCod,1\nSeal,5\nTotals - Number,5\n", LEVELS, "no column of units"),
        ("Species,Environment (Name),1990\nCod,Marine,1\n", LEVELS, "aquaculture"),
        ("PRODUCTION_AREA,SPECIES,YEAR,QUANTITY\n27,COD,1990,1\n", LEVELS, "aquaculture"),
        ("SOURCE,SPECIES,YEAR,QUANTITY\n3,COD,1990,1\n", LEVELS, "cell A2.*source is a number"),
        ("Species,1990,1991*\nCod,1,1\n", LEVELS, "cell C1.*not a plain year"),
        ("Species,1990,1991\n,(t),(kg)\nCod,1,1\n", LEVELS, "different units"),
    ],
    ids=range(19),
)
def test_bad_downloads_are_named(text, levels, message, saved):
    levels = saved(levels, "levels.csv") if isinstance(levels, str) else levels
    with pytest.raises(EweBridgeError, match=message):
        from_catch(saved(text), trophic_levels=levels, area_km2=1000, **PLACE)


def test_both_verbs_take_a_download(saved):
    levels = saved(LEVELS.to_csv(index=False), "levels.csv")
    flags = [str(saved(FISHSTATJ)), "--trophic-levels", str(levels), "--temperature", "14"]
    flags += ["--primary-production", "2000", "--json"]

    def printed(*arguments):
        return pd.DataFrame(json.loads(CliRunner().invoke(main, arguments).stdout))

    taxa = printed("from-catch", *flags, "--area-km2", "5000", "--by", "taxon")
    assert taxa["catch"].tolist() == [1650, 20.5]
    spectra = printed("catch-spectra", *flags, "--area-km2", "5000", "--year", "1990")
    cod = pd.DataFrame({"trophic_level": [4.1], "catch": [0.3]})
    assert_allclose(spectra["biomass"], ecotroph.catch_spectra(cod, **PLACE).biomass)
    assert "not divided by an area" in CliRunner().invoke(main, ["catch-spectra", *flags]).stderr


def test_a_total_is_no_scenario_of_effort(saved):
    path = saved("Scenario,Trawl\nBan,0\nTotal ban,0\nMore,2\nTotal,2\n")
    with pytest.warns(ModelWarning, match="line 5: this row is ignored"):
        effort = read_effort_table(path, ewe_bridge.read(SAMPLES / "bay.eiixml"), ReadOptions())
    assert effort[:, 0].tolist() == [0, 0, 2]
