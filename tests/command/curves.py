"""The library's BD-rate against SciPy's PCHIP."""

import ctypes
import math
import os
import unittest

import numpy as np
from scipy.interpolate import PchipInterpolator

import reference

library = ctypes.CDLL(os.environ["ARKLT_LIBRARY"])
library.arklt_strerror.restype = ctypes.c_char_p
UNTOUCHED = 12345.0
PLAIN = [(0.3, 31.0), (0.6, 35.5), (1.1, 39.0), (1.9, 44.0)]


def as_arguments(points):
    values = [value for point in points for value in point]
    return (ctypes.c_double * len(values))(*values), ctypes.c_size_t(len(points))


def call(function, *arguments):
    """The result, or the cause of the error."""
    result = ctypes.c_double(UNTOUCHED)
    status = function(*arguments, ctypes.byref(result))
    assert status == 0 or result.value == UNTOUCHED
    return library.arklt_strerror(status).decode() if status else result.value


def bd_rate(base, test):
    return call(library.arklt_bd_rate, *as_arguments(base), *as_arguments(test))


def rate_at(points, psnr):
    return call(library.arklt_curve_rate, *as_arguments(points), ctypes.c_double(psnr))


def uneven_curve(random):
    """Uneven enough that the slopes at the ends must often be limited. It spans 35 to 36 dB."""
    count = random.integers(2, 9)
    psnr = np.cumsum(random.uniform(0.2, 6, count))
    psnr = np.interp(psnr, psnr[[0, -1]], (random.uniform(25, 35), random.uniform(36, 50)))
    return list(zip(0.1 * np.exp(np.cumsum(random.uniform(0.01, 1, count) ** 2)), psnr))


class Curves(unittest.TestCase):
    def test_bd_rate_equals_scipy_for_points_in_any_order(self):
        random = np.random.default_rng(1)
        for _ in range(200):
            base, test = uneven_curve(random), uneven_curve(random)
            shuffled = random.permutation(test)
            self.assertAlmostEqual(bd_rate(base, shuffled), reference.bd_rate(base, test), 8)

    def test_interpolated_rate_equals_scipy(self):
        random = np.random.default_rng(2)
        for _ in range(100):
            points = uneven_curve(random)
            rates, psnrs = zip(*points)
            spline = PchipInterpolator(psnrs, np.log(rates))
            for psnr in (psnrs[0], random.uniform(psnrs[0], psnrs[-1]), psnrs[-1]):
                self.assertAlmostEqual(rate_at(points, psnr), math.exp(spline(psnr)), 10)

    def test_a_tenth_less_rate_is_minus_ten_percent(self):
        self.assertAlmostEqual(bd_rate(PLAIN, [(0.9 * r, p) for r, p in PLAIN]), -10, 10)

    def test_lossless_empty_and_repeated_points_are_passed_over(self):
        extra = [(5.0, math.inf), (0.0, 20.0), (math.nan, 33.0), PLAIN[1]]
        self.assertEqual(bd_rate(PLAIN, PLAIN + extra), 0)

    def test_curves_without_a_bd_rate_name_the_cause(self):
        for test, cause in (
            ([], "too few"),
            ([PLAIN[0], PLAIN[0], (0.0, 50.0)], "too few"),
            ([(1.0, 30.0), (0.9, 40.0)], "does not rise"),
            ([(1.0, 35.0), (2.0, 35.0)], "does not rise"),
            ([(1.0, 44.0), (2.0, 50.0)], "do not overlap"),
            ([(1.0 + i, 30.0 + i) for i in range(65)], "outside its range"),
        ):
            self.assertIn(cause, bd_rate(PLAIN, test))
            self.assertIn(cause, bd_rate(test, PLAIN))
        for psnr in (30.9, 44.1, math.nan):
            self.assertIn("do not overlap", rate_at(PLAIN, psnr))

    def test_an_overflow_is_an_error(self):
        tiny, huge = ([(scale * r, p) for r, p in PLAIN] for scale in (1e-300, 1e300))
        self.assertIn("outside its range", bd_rate(tiny, huge))


unittest.main()
