"""Demand, weather and prices over a run's steps, from numbers, files or fitted models."""

from forecasting.series.fitting import SHAPES, fit_series
from forecasting.series.forecaster import Forecaster
from forecasting.series.loading import Series, load_series
from forecasting.series.model import FittedSeries
from forecasting.series.sources import (
    Pricing,
    Rescale,
    SeriesFile,
    SeriesModel,
    SeriesWindows,
    Window,
)

__all__ = [
    "SHAPES",
    "FittedSeries",
    "Forecaster",
    "Pricing",
    "Rescale",
    "Series",
    "SeriesFile",
    "SeriesModel",
    "SeriesWindows",
    "Window",
    "fit_series",
    "load_series",
]
