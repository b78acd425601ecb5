import pandas as pd
import pytest
from pandas.testing import assert_frame_equal

from ewe_bridge import FormatError, ModelError, ModelWarning, score_stressors
from ewe_bridge.stressors.traits import STRESSORS
from formats.inputs.traits import write_traits
from tests.ewe_bridge.stressors.webs import NAMES, fished_model

COLUMNS = ["depth", "mobility", "calcifying", "large"]
TRAITS = pd.DataFrame(
    [
        ["surface", "high", "no", "yes"],
        ["deep", "high", "no", "no"],
        ["surface", "high", "no", "no"],
        ["both", "low", "yes", "no"],
        ["surface", "low", "no", "no"],
    ],
    NAMES,
    COLUMNS,
)


def effects(traits, **options):
    scores = score_stressors(fished_model(), traits=traits, catch_threshold=0, **options)
    return scores.to_frame(by="effect").set_index("group").drop(columns="number")


def with_cod(row):
    traits = TRAITS.copy()
    traits.loc["Cod"] = row.split(",")
    return traits


# Acidification, hypoxia, bottom temperature, surface temperature and shipping, from Appendix S1.
@pytest.mark.parametrize(
    ("row", "expected"),
    [
        ("deep,low,yes,no", "ppp--"),
        ("deep,low,no,no", "-pp--"),
        ("deep,high,yes,no", "pb---"),
        ("deep,high,no,yes", "-b---"),
        ("surface,low,yes,no", "---p-"),
        ("surface,high,,", "-----"),
        ("surface,high,no,yes", "----b"),
        ("both,low,yes,yes", "ppppb"),
        ("none,,yes,yes", "-----"),
        ("Benthic , Sessile,TRUE,0", "ppp--"),
        ("BOTH,mobile,FAUX,x", "-b--b"),
    ],
)
def test_the_four_rules(row, expected):
    letters = effects(with_cod(row)).loc["Cod", list(STRESSORS)]
    assert "".join(letter or "-" for letter in letters) == expected


def test_the_stressors_of_traits_follow_the_fleets_and_score_as_their_effects_do():
    table = effects(TRAITS)
    assert list(table) == ["Trawl", "Seine", *STRESSORS]
    by_traits = score_stressors(fished_model(), traits=TRAITS, catch_threshold=0)
    by_effects = score_stressors(fished_model(), effects=by_traits.to_frame(by="effect"))
    assert by_traits.amplification.any()
    assert_frame_equal(by_traits.to_frame(), by_effects.to_frame())


def test_a_stressor_of_both_tables_has_the_effects_of_both():
    strikes = pd.DataFrame({"shipping": ["m", "", "", "", ""]}, NAMES)
    with pytest.warns(ModelWarning, match="both are applied: Shipping"):
        scores = score_stressors(fished_model(), effects=strikes, traits=TRAITS)
    assert len(scores.stressor_names) == len(STRESSORS)
    assert scores.to_frame(by="effect")["shipping"][0] == "mb"


def test_the_order_and_the_way_of_saving_change_nothing(tmp_path):
    shuffled = TRAITS.sample(frac=1, random_state=1)[COLUMNS[::-1]]
    typed = TRAITS.assign(large=TRAITS["large"] == "yes", calcifying=[None, 0, 0, 1, None])
    shuffled.to_csv(tmp_path / "r.csv")
    typed.to_csv(tmp_path / "excel.csv", sep=";", index_label="Group name", encoding="utf-16")
    typed.to_excel(tmp_path / "book.xlsx", index_label="Species", startrow=2)
    for traits in (shuffled, typed, TRAITS.reset_index(names="group"), *tmp_path.iterdir()):
        assert_frame_equal(effects(traits), effects(TRAITS))


def test_row_numbers_are_not_taken_for_group_numbers(tmp_path):
    expected = effects(TRAITS)
    for kind, table in (("traits", TRAITS), ("effects", expected)):
        shuffled = table.sort_index().reset_index(names="Species")
        as_in_r = shuffled.set_axis(shuffled.index + 1)
        as_in_r.to_csv(tmp_path / "r.csv")
        for given in (
            tmp_path / "r.csv",
            shuffled[::-1],
            as_in_r.set_index("Species", append=True),
        ):
            found = score_stressors(fished_model(), **{kind: given}).to_frame(by="effect")
            assert (
                found[list(STRESSORS)].values.tolist() == expected[list(STRESSORS)].values.tolist()
            )


@pytest.mark.parametrize("name", ["traits.csv", "traits.xlsx"])
def test_a_written_table_reads_back_when_filled_in(tmp_path, name):
    path, is_csv = tmp_path / name, name.endswith("csv")
    write_traits(NAMES, [False] * 4 + [True], path, overwrite=False, inputs=[])
    table = (pd.read_csv(path) if is_csv else pd.read_excel(path, engine="calamine")).astype(object)
    assert table.iloc[:, 2].dropna().to_dict() == {4: "none"}
    table.iloc[:, 2:] = TRAITS.to_numpy()
    (table.to_csv if is_csv else table.to_excel)(path, index=False)
    assert_frame_equal(effects(path), effects(TRAITS))


@pytest.mark.parametrize(
    ("row", "message"),
    [
        ("pelagic,high,no,no", "'Cod' has 'pelagic' for depth. Write surface, deep, both or none"),
        ("deep,,no,no", "'Cod' has no mobility. Write low or high"),
        (",high,no,no", "'Cod' has no depth"),
        ("deep,high,?,no", r"'Cod' has '\?' for calcifying"),
    ],
)
def test_a_trait_is_never_guessed(row, message):
    with pytest.raises(FormatError, match=message):
        effects(with_cod(row))


def test_what_is_missing_is_named():
    with pytest.raises(FormatError, match="no column is headed 'large'"):
        effects(TRAITS.drop(columns="large"))
    with pytest.raises(FormatError, match="no column names the groups"):
        effects(TRAITS.reset_index(drop=True))
    with pytest.raises(ModelError, match="--write-traits"):
        effects(TRAITS.rename(index="Big {}".format))
    with pytest.warns(ModelWarning, match="have no traits.*'Cod'"):
        effects(with_cod(",,,"))
    with pytest.warns(ModelWarning, match="have no row.*'Cod'"):
        effects(TRAITS.drop("Cod"))
