"""Writes the simulated sample files beside this script. It needs only Python 3."""
import math
import random
from datetime import datetime, timedelta
from pathlib import Path

SITES = {"Northgate": 3, "Riverside": 3, "St Anne's": 2, "Hôpital du Lac": 2}
COLUMNS = ["id", "time", "site", "score", "outcome", "age", "sex"]
draw = random.Random(1)


def sigmoid(x):
    return 1 / (1 + math.exp(-x))


def true_log_odds(site, time, logit):
    if site == "Riverside":
        return logit + 0.8
    if site == "St Anne's":
        return logit - 1 if time >= datetime(2024, 10, 1) else logit
    if site == "Hôpital du Lac":
        return -1.8 + 0.5 * (logit + 1.8)
    return logit


def simulate(prefix, count, start, days, deployed=True):
    cases = []
    for number, minute in enumerate(sorted(draw.randrange(days * 1440) for _ in range(count)), 1):
        time = start + timedelta(minutes=minute)
        site = draw.choices(list(SITES), SITES.values())[0]
        age = min(99, max(18, round(draw.gauss(68, 14))))
        logit = -1.8 + 0.03 * (age - 68) + draw.gauss(0, 0.9)
        risk = sigmoid(true_log_odds(site, time, logit) if deployed else logit)
        cases.append({"id": f"{prefix}{number:04}", "time": f"{time:%Y-%m-%d %H:%M}", "site": site, "score": f"{sigmoid(logit):.4f}",
                      "outcome": int(draw.random() < risk), "age": age, "sex": draw.choice(["female", "male"])})
    return cases


def write(name, cases, columns):
    lines = [columns] + [[str(case[column]) for column in columns] for case in cases]
    (Path(__file__).parent / name).write_bytes("".join(",".join(line) + "\n" for line in lines).encode())


write("cases.csv", simulate("c", 4000, datetime(2024, 1, 1), 731), COLUMNS)
write("baseline.csv", simulate("b", 600, datetime(2023, 7, 1), 150, deployed=False), COLUMNS)
new = simulate("n", 12, datetime(2026, 1, 1), 2)
write("new-cases.csv", new, [column for column in COLUMNS if column != "outcome"])
write("new-outcomes.csv", new, ["id", "site", "outcome"])
