import pandas as pd

from sdssp.common.names import name_key
from sdssp.hospital.vocabulary import Vocabulary
from sdssp.tables.values import read_names


def test_history_and_today_agree_on_which_spellings_are_one_name():
    spellings = ["OR 10", "OR 2", "OR 2", "or-02", "OR2.", "OR 1 0"]
    assert list(read_names(pd.Series(spellings)).categories) == ["OR 1 0", "OR 2", "OR 10"]
    assert len(set(map(name_key, spellings))) == 3


def test_a_vowel_sign_is_part_of_a_name():
    assert name_key("कान") != name_key("कोन")


def test_a_whole_number_that_a_program_wrote_with_a_point_is_the_same_name():
    assert name_key("12.0") == name_key("12.00") == name_key("012") != name_key("12.1")
    assert Vocabulary(priorities=("1", "2")).rank("1.0") == 0
