import pandas as pd

from sdssp.tables import values


def cells(*texts):
    return pd.Series(texts, dtype="str")


def test_spellings_are_one_name_as_a_person_would_write_it():
    names = values.read_names(
        cells("GENERAL SURGERY", "GENERALSURGERY.", "General\xa0 surgery\u200b", "NULL")
    )
    assert list(names) == ["General surgery"] * 3 + [""]


def test_ids_are_text():
    assert values.read_ids(cells("007", '="007"', "7.0", "1.23E+15", "N/A")).tolist() == [
        "007",
        "007",
        "7",
        "",
        "",
    ]
