"""Say of each method which doubt about the budget it answers, and what it gives up."""

WORRIES = {
    "paper": "None (it gives the verdict)",
    "calibrated": "The model is only estimated",
    "level-robust": "The budget has an offset",
    "page": "An offset, and a fraud that starts late",
    "ramp": "An offset, and a fraud that grows",
    "trend-robust": "The imbalance was drifting already",
}
# Each goes on from "it".
PRICES = {
    "paper": "raises more false alarms than its level says, and assumes a zero mean",
    "calibrated": "is a little slower than the paper's test, and still assumes a zero mean",
    "level-robust": "cannot see misreporting that was already constant through the baseline",
    "page": "is slow to see an early step, and blind to what level-robust is blind to",
    "ramp": "is slow to see a sudden step, and blind to what level-robust is blind to",
    "trend-robust": "is the slowest, and cannot see misreporting that grew steadily all along",
}
