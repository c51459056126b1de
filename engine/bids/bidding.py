"""Replays every gate: forecasts each offer, chooses one a block, and sets it beside hindsight."""

import copy
from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np

from engine.bids.fleets import Fleet, pooled_cars, pooled_limits
from engine.bids.market import ROUND_OFF_MW, Market, Offer, Product, Sizes
from engine.bids.prices import Prices
from forecasting.clock import Floats
from forecasting.day_ahead.lows import Days, Guess, guess_lows, last_known
from forecasting.day_ahead.margins import TrackRecord
from forecasting.fleets.days import Flags, Ints


@dataclass(frozen=True)
class Outcome:
    """Arrays are by day, block and product, except `offer`: the one chosen for each block.

    `supported` is by day: whether the track record allowed any bid. `largest_mw` is the largest
    single bid that each block could carry, before the market's rules on size.
    """

    bid_mw: Floats
    available_mw: Floats
    kept: Flags
    earned: Floats
    offer: Ints
    supported: Flags
    largest_mw: Floats


class Bidder:
    """One pool in one market. The forecasts are made once, and serve every risk."""

    def __init__(
        self, fleets: Sequence[Fleet], market: Market, prices: Prices, days: Days, known_until: int
    ) -> None:
        self.fleets, self.market, self.prices, self.days = fleets, market, prices, days
        self.blocks = fleets[0].blocks
        self.limits = pooled_limits(fleets, market, known_until)
        self._worth = _worth(market.products, prices, self.blocks.hours.shape)
        self.lows = [self.limits.share(offer) for offer in market.offers]
        self._records = [
            {product: self._track(offer, product, lows[product]) for product in offer}
            for offer, lows in zip(market.offers, self.lows, strict=True)
        ]

    def outcome(self, risk: float) -> Outcome:
        market = self.market
        found = [{p: record.bids(risk) for p, record in each.items()} for each in self._records]
        raw = [{product: mw for product, (mw, _) in each.items()} for each in found]
        bids = [{product: market.round_down(mw) for product, mw in each.items()} for each in raw]
        income = np.array([self._income(each) for each in bids])
        # Where nothing is bid, the choice only says what hindsight is credited with.
        possible = [{p: market.round_down(mw) for p, mw in each.items()} for each in self.lows]
        forgone = np.array([self._income(each) for each in possible])
        offered = income.max(axis=0) > 0
        offer = np.where(offered, income.argmax(axis=0), forgone.argmax(axis=0))
        bid = {product: mw * offered for product, mw in self._chosen(bids, offer).items()}
        available = self._hindsight(bid, self._chosen(possible, offer), offer)

        bid_mw, available_mw = (np.stack(list(each.values()), axis=-1) for each in (bid, available))
        kept = bid_mw <= available_mw + ROUND_OFF_MW
        nothing = np.zeros(offer.shape)
        price = np.stack([self.prices.paid.get(p.name, nothing) for p in market.products], axis=-1)
        worth = bid_mw * self.blocks.hours[..., None] * price
        wanted = [mw * (self._worth[p] > 0) for each in raw for p, mw in each.items()]
        return Outcome(
            bid_mw=bid_mw,
            available_mw=np.where(kept, np.maximum(available_mw, bid_mw), available_mw),
            kept=kept,
            earned=np.where(kept, worth, -market.penalty * np.abs(worth)) + 0.0,
            offer=offer,
            supported=np.any([days for each in found for _, days in each.values()], axis=0),
            largest_mw=np.max(wanted, axis=0),
        )

    def without_misses(self, risk: float, days: range) -> tuple["Bidder", list[Sizes]]:
        """The bidder that these days would have had if recent misses had gone as forecast.

        With it comes what each block lacked, by offer and product. `days` are rows of the blocks.
        """
        other, lacking = copy.copy(self), []
        other._records = [dict(each) for each in self._records]
        for offer, lows, records in zip(self.market.offers, self.lows, other._records, strict=True):
            short = {
                p: records[p].shortfalls(risk, days, partial(self._guess, offer, p)) for p in offer
            }
            records |= {
                p: self._track(offer, p, lows[p] + mw) for p, mw in short.items() if mw.any()
            }
            lacking.append(short)
        return other, lacking

    def _cars(self, offer: Offer, product: Product) -> tuple[Floats, Floats]:
        sizes = [fleet.car_mw(self.market, offer, product) for fleet in self.fleets]
        return pooled_cars(self.fleets, sizes)

    def _guess(self, offer: Offer, product: Product, lows: Floats) -> Guess:
        typical, _ = self._cars(offer, product)
        return guess_lows(lows, typical, self.days, self.blocks.timetable.blind_blocks)

    def _track(self, offer: Offer, product: Product, lows: Floats) -> TrackRecord:
        blind = self.blocks.timetable.blind_blocks
        _, smallest = self._cars(offer, product)
        grain = last_known(np.where(np.isnan(lows), np.nan, smallest), blind)
        guess = self._guess(offer, product, lows)
        return TrackRecord(lows, guess, grain, blind, self.market.round_down)

    def _income(self, sizes: Sizes) -> Floats:
        """Expected, for an hour; -1 where one of the products is not to be offered."""
        income = np.sum([self._worth[p] * np.nan_to_num(mw) for p, mw in sizes.items()], axis=0)
        return np.where(np.all([self._worth[p] > 0 for p in sizes], axis=0), income, -1)

    def _chosen(self, by_offer: list[Sizes], offer: Ints) -> Sizes:
        none = np.zeros(offer.shape)
        return {
            p: np.take_along_axis(np.array([s.get(p, none) for s in by_offer]), offer[None], 0)[0]
            for p in self.market.products
        }

    def _hindsight(self, bid: Sizes, best: Sizes, offer: Ints) -> Sizes:
        """Sizes that fit side by side, so that no power is counted twice.

        They are the best for the products offered, or start from the bids where those fit but
        share the power differently. What rounding frees, or the offer leaves out, is then filled.
        """
        beaten = np.any([bid[p] > best[p] + ROUND_OFF_MW for p in bid], axis=0)
        fit = self.limits.fit(bid)
        sizes = {p: np.where(beaten & fit, bid[p], best[p]) for p in bid}
        for product in sizes:
            member = np.array([product in each for each in self.market.offers])[offer]
            rivals = [
                np.array([p in each for each in self.market.offers])[offer] | (sizes[p] > 0)
                for p in sizes
                if p.ways & product.ways
            ]
            grows = np.where(member, fit, ~np.any(rivals, axis=0))
            room = self.market.round_down(self.limits.room(product, sizes))
            sizes[product] = np.where(grows, np.maximum(room, sizes[product]), sizes[product])
        return sizes


def _worth(products: Sequence[Product], prices: Prices, shape: tuple[int, ...]) -> Sizes:
    """What a MW of each product is expected to earn in each block; 0 where it is not to be offered.

    Of products that cover the same directions, only the dearest is offered. One with no recent
    price yields to any that has one, and is otherwise taken to be worth as much as the rest.
    """
    expected = {p: prices.expected.get(p.name, np.full(shape, np.nan)) for p in products}
    paying = {p: price >= 0 for p, price in expected.items()}
    total = np.sum([np.where(paying[p], expected[p], 0) for p in products], axis=0)
    usual = np.where(total > 0, total / np.maximum(sum(paying.values()), 1), 1)
    worth = {}
    for product, price in expected.items():
        outranked = np.any([paying[p] for p in products if p.ways & product.ways], axis=0)
        priced = np.where(paying[product], np.maximum(price, 1e-9), 0)
        worth[product] = np.where(np.isnan(price), usual * ~outranked, priced)
    for ways in {product.ways for product in products}:
        rivals = [product for product in products if product.ways == ways]
        dearest = np.argmax([worth[product] for product in rivals], axis=0)
        worth |= {product: worth[product] * (dearest == i) for i, product in enumerate(rivals)}
    return worth
