import ctypes

from tests.support.netlists import difference_from_ngspice_db

M_PERTURB = -6  # glibc fills each allocation with the complement of the value's low byte


def test_a_source_of_time_finds_its_operating_point_when_fresh_memory_is_nan():
    tremolo = "Tremolo\nVin in 0 SIN(0 1 1k)\nVlfo lfo 0 SIN(1 0.5 200)\nB1 out 0 V=v(in)*v(lfo)"
    mallopt = ctypes.CDLL(None).mallopt
    assert mallopt(M_PERTURB, 0x100)
    try:
        assert difference_from_ngspice_db(tremolo) < -40
    finally:
        mallopt(M_PERTURB, 0)
