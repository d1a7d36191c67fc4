import pytest

from support import assert_refused

UNITS = "pmin,pmax,c0,c1,c2\n40,260,310,7.1,0.0041\n30,210,220,6.6,0.0063\n20,160,150,7.4,0.0082\n"


@pytest.mark.parametrize(
    ("profile", "hours"),
    [
        ("300\n350\n400\n", 1),
        ("300,350,400\n", 1),
        ("hour;load (MW)\n1;300,0\n2;350,0\n3;400,0\n", 1),
        ("Hour,1,2,3\nDemand,300,350,400\n", 1),
        ("time,MW\n23:30,300\n00:00,350\n00:30,400\n", 0.5),
        (
            "timestamp,load\n2030-01-31 23:45,300\n2030-02-01 00:00,350\n2030-02-01 00:15,400\n",
            0.25,
        ),
    ],
)
def test_a_profile_in_any_form(command, write, profile, hours):
    files = f"system.units={write('units.csv', UNITS)} demand={write('load.csv', profile)}"
    result = command(f"algo=exact system=file {files}").result
    assert result["periods"] == 3
    assert result["demand"] == [300, 350, 400]
    # By equal incremental costs, hour by hour.
    assert result["best"]["cost"] == pytest.approx(hours * (2945.31 + 3358.18 + 3780.59), abs=0.01)


@pytest.mark.parametrize(
    ("profile", "message"),
    [
        ("hour,load\n1,300\n2,350\n4,400\n", "not evenly spaced"),
        ("hour,load (kW)\n1,300\n2,350\n", "not in MW"),
        ("hour,north,south\n1,300,20\n2,350,20\n", "2 columns"),
        ("hour,load\n1,300\n2,\n3,400\n", "row 3"),
    ],
)
def test_a_doubtful_profile_is_refused(command, write, profile, message):
    outcome = command(f"system=ded5 demand={write('load.csv', profile)}")
    assert_refused(outcome, message)
