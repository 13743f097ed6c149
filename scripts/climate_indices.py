"""Print data/climate/annual.csv from its two sources: python climate_indices.py NINO AEROSOL."""

import sys
from pathlib import Path

import pandas as pd

from gcbmonitor.design import FIRST_YEAR

LAG_IN_MONTHS = 4
CREDIT = """\
# nino34: Niño 3.4 anomaly (°C, against 1991-2020), September of the year before to August. NOAA Climate Prediction Center, from ERSSTv5; public domain.
# aerosol: stratospheric aerosol optical depth. Indicators of Global Climate Change (ClimateIndicator/forcing-timeseries); MIT licence.
"""  # noqa: E501


def annual(nino: Path, aerosol: Path) -> str:
    monthly = pd.read_csv(nino, sep=r"\s+")
    anomaly = monthly.iloc[:, monthly.columns.get_loc("NINO3.4") + 1]
    by_year = anomaly.groupby(monthly["YR"] + (monthly["MON"] + LAG_IN_MONTHS > 12))
    depth = pd.read_csv(aerosol, index_col="year")["stratospheric_aod"]
    table = pd.DataFrame({"nino34": by_year.mean()[by_year.count() == 12], "aerosol": depth})
    table = table.dropna().loc[FIRST_YEAR:].round({"nino34": 4, "aerosol": 6})
    return CREDIT + table.rename_axis("year").to_csv(lineterminator="\n")


if __name__ == "__main__":
    sys.stdout.buffer.write(annual(*map(Path, sys.argv[1:])).encode())
