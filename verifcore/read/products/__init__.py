"""Known products: how to tell each one, and what its records mean although its files do not say.

A reader only reports a layer's `traits`. For NetCDF these are attributes, written `variable:attribute` where they
belong to another variable. docs/products.md lists the same rows for users.
"""

import re
from functools import lru_cache

from verifcore.read.products import agencies, ecmwf, ncep, satellites
from verifcore.read.products.product import Product, Traits

PRODUCTS = (*ecmwf.PRODUCTS, *ncep.PRODUCTS, *satellites.PRODUCTS, *agencies.PRODUCTS)
"""Of several rows that fit a file, the earlier one is the likelier."""
TRAIT_NAMES = frozenset(name for product in PRODUCTS for sign in product.signs for name in sign)


def products_of(traits: Traits) -> tuple[Product, ...]:
    """The rows that fit, the likeliest first."""
    return _fitting(tuple(traits.items()))


@lru_cache(64)
def _fitting(items: tuple[tuple[str, str], ...]) -> tuple[Product, ...]:
    traits = dict(items)

    def shows(sign: Traits) -> bool:
        return all(re.search(pattern, traits.get(name, ""), re.I | re.S) for name, pattern in sign.items())

    return tuple(product for product in PRODUCTS if any(map(shows, product.signs)))
