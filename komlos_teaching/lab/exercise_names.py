"""Today's name for each exercise that the editions up to 0.3.0 asked for by number."""

# "04.2" is the second name under "04". Students' notebooks hold these numbers, so the lists never
# change, even when an exercise is retired.
_NUMBERED = {
    "00": "smallest-n energy halved-step",
    "01": "discrepancy held-sets as-vectors",
    "02": "ideal-sum phases price",
    "03": "noise-variance moving-as-one clipping",
    "04": "quiet-dimension pull-back off-diagonal other-constants least-cost",
    "05": "one-step piece noise-multiple least-lambda",
    "06": "potential weaker-promise union-lambda",
    "07": "truncate constraint-count tree-discrepancy flat-row",
    "08": "big-category standardize parity-bound",
    "09": "forward-probability leftover old-against-new",
    "10": "leverages how-many-more longest-leap",
    "11": "overlap free-tilt when-news",
    "12": "log-F level",
    "SDP": "length-of-sum",
    "MG": "variation",
    "P": "alive-of big-rows vectors move",
}
NAME_OF_NUMBER = {
    f"{notebook}.{number}": name
    for notebook, names in _NUMBERED.items()
    for number, name in enumerate(names.split(), start=1)
}
