"""Importing this loads the libraries and kernels that scoring needs."""

import verifcore

verifcore.verify("sample:meiyu", thresholds=1, windows=3)
