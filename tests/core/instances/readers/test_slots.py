"""The times of day in the labels of slots."""

import pytest

from antjam.core import InputError
from antjam.core.instances.readers.slots import minutes_of, shown, starts_of


@pytest.mark.parametrize(
    ("labels", "starts"),
    [
        ("07|07-30|08", [420, 450, 480]),
        ("7am|9:30am|noon|5pm", [420, 570, 720, 1020]),
        ("7-9am|9-11am|11-1pm", [420, 540, 660]),
        ("07-09|09-16|16-19", [420, 540, 960]),
        ("07:00-09:00|09:00-16:30", [420, 540]),
        ("hour_0|hour_1|hour_2", [0, 60, 120]),
        ("matrix_07h30|matrix_08h15", [450, 495]),
        ("t0730|t0800|t1615", [450, 480, 975]),
        ("7|7.25|7.5", [420, 435, 450]),
        ("7.00|7.30|8.00", [420, 450, 480]),
        ("07.20|07.25|07.30", [440, 445, 450]),
        ("07:15|15:30", [435, 930]),
        ("2026-03-02 07:00:00|2026-03-02 07:15:30", [420, 435.5]),
        ("07|08|09", [420, 480, 540]),
        ("|".join(f"{hour:02}" for hour in range(24)), [60 * hour for hour in range(24)]),
        ("0|1|2", None),
        ("|".join(map(str, range(24))), None),
        ("|".join(map(str, range(73))), None),
        ("01|02|03", None),
        ("0000|0001|0002", None),
        ("slot_5|slot_6", None),
        ("morning|evening", None),
    ],
)
def test_labels_say_when_their_slots_begin_or_only_count_them(labels, starts):
    assert starts_of("hours", labels.split("|")) == starts


@pytest.mark.parametrize(
    ("labels", "words"),
    [
        ("08:00|17:00|free_flow", 'the slot "free_flow" names no time'),
        ("mon 08:00|tue 08:00", "both begin at 08:00"),
        ("08:00|25:00", '"25:00" names no time'),
    ],
)
def test_labels_that_make_no_day_are_refused(labels, words):
    with pytest.raises(InputError, match=words):
        starts_of("hours", labels.split("|"))


def test_a_time_of_day_is_read_and_written():
    texts = ["07:30", "7:30pm", "9am", "16", "0730", "12am", "07:30:30", "24:00", "7:60", "7.5", ""]
    assert list(map(minutes_of, texts)) == [450, 1170, 540, 960, 450, 0, 450.5, *[None] * 4]
    assert list(map(shown, (450, 450.5, 1455))) == ["07:30", "07:30:30", "00:15+1"]
