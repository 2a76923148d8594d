import pytest

from htgs.errors import InputError
from htgs.files.load import LoadOptions, read_load
from tests.load.samples import FOLDER, READABLE, REFUSED, load_of


@pytest.mark.parametrize("name", READABLE)
def test_a_trap_is_read_rightly(name):
    profile = read_load(FOLDER / name, LoadOptions(**READABLE[name].get("options", {})))
    assert profile.load_mw == pytest.approx(load_of(name))


@pytest.mark.parametrize("name", REFUSED)
def test_a_fault_or_a_doubt_is_named(name):
    with pytest.raises(InputError) as refusal:
        read_load(FOLDER / name, LoadOptions(**REFUSED[name].get("options", {})))
    for words in REFUSED[name]["says"]:
        assert words in str(refusal.value)
