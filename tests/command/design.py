"""arklt design, as a user runs it, against NumPy's eigensolver and the C compiler."""

import ctypes
import io
import json
import os
import pty
import re
import subprocess
import tempfile
import unittest
from pathlib import Path

import numpy as np
from numpy.testing import assert_allclose, assert_array_equal

GRAPHS = ["dense", "factored", "givens", "merged", "scaled", "recursive"]
DOCS = Path(os.environ["ARKLT_SOURCE"], "docs")


def attempt(*arguments, stdout=subprocess.PIPE):
    command = [os.environ["ARKLT_COMMAND"], "design", *map(str, arguments)]
    return subprocess.run(command, stdout=stdout, stderr=subprocess.PIPE, timeout=120, check=False)


def design(form, size, rho, *more):
    result = attempt("--form", form, "--size", size, "--rho", rho, *more)
    assert result.returncode == 0 and not result.stderr, result.stderr
    return result.stdout


def sheet(form, size, rho, *more):
    return json.loads(design(form, size, rho, "--format", "json", *more))


def covariance(size, rho):
    return rho ** np.abs(np.subtract.outer(np.arange(size), np.arange(size)))


def klt(size, rho):
    rows = np.linalg.eigh(covariance(size, rho))[1].T[::-1]
    return rows * np.sign(rows[:, :1])


def dct(size):
    rows = np.cos(np.pi * np.outer(np.arange(size), np.arange(size) + 0.5) / size)
    return rows / np.linalg.norm(rows, axis=1, keepdims=True)


def basis_error(matrix, rho):
    difference = matrix - klt(len(matrix), rho)
    return np.trace(difference @ covariance(len(matrix), rho) @ difference.T) / len(matrix)


def lift(constants, vectors):
    """The lifting transform from its JSON alone; the vectors are columns."""
    x = vectors.astype(np.int64)
    for target, source, multiplier in constants["steps"]:
        x[target] += (multiplier * x[source] + 2 ** (constants["bits"] - 1)) >> constants["bits"]
    return x[constants["order"]] * np.array(constants["signs"])[:, None]


def compiled(source, language="c"):
    flags = ["-Wall", "-Wextra", "-Wconversion", "-pedantic"]
    flags += ["-std=c99", "-Wmissing-prototypes"] if language == "c" else ["-std=c++11"]
    with tempfile.TemporaryDirectory() as folder:
        path = f"{folder}/exported.so"
        command = ["cc", *flags, "-Werror", "-shared", "-fPIC", "-o", path, "-x", language, "-"]
        subprocess.run(command, input=source, check=True)
        return ctypes.CDLL(path)


def call(function, vectors, *more):
    """Runs each column through an exported function, in place."""
    rows = np.array(vectors.T, order="C")
    for row in rows:
        function(row.ctypes, row.ctypes, *more)
    return rows.T


def manual_table(page, heading):
    section = (DOCS / page).read_text(encoding="utf-8").split(f"## {heading}\n")[1]
    lines = re.search(r"(^\|.*\n)+", section, re.M).group().splitlines()
    header, _, *rows = ([cell.strip(" `") for cell in line.split("|")[1:-1]] for line in lines)
    assert rows
    return header, rows


def table_by_size(heading):
    header, rows = manual_table("mathematics.md", heading)
    return [int(cell.split()[-1]) for cell in header[1:]], rows


class Sheets(unittest.TestCase):
    def test_every_form_reports_the_klt_and_its_modes(self):
        for form in GRAPHS + ["auto", "fast"]:
            for size, rho in [(1, 0.5), (2, 0.3), (8, 0.95), (20, -0.6)]:
                with self.subTest(form=form, size=size):
                    got = sheet(form, size, rho)
                    variances = np.linalg.eigvalsh(covariance(size, rho))[::-1]
                    assert_allclose(got["matrix"], klt(size, rho), atol=1e-11)
                    assert_allclose(got["variances"], variances, atol=1e-12)
                    spectrum = (1 - rho**2) / (1 - 2 * rho * np.cos(got["frequencies"]) + rho**2)
                    assert_allclose(spectrum, variances, atol=1e-11)
                    self.assertAlmostEqual(got["coding_gain_db"], -10 * np.log10(variances).mean())
                    self.assertEqual(got["form"], "merged" if form == "auto" else form)
                    self.assertGreaterEqual(got["multiplications"] + got["additions"], size - 1)

    def test_the_constants_rebuild_the_matrix(self):
        size, rho = 12, -0.8
        half = np.eye(size // 2)
        folds = np.hstack([half, half[::-1]]), np.hstack([half, -half[::-1]])
        factored, scaled, recursive = (sheet(f, size, rho) for f in ["factored", "scaled", "recursive"])
        for branch, name in enumerate(["symmetric", "antisymmetric"]):
            expected = klt(size, rho)[branch::2] * factored["input_signs"]
            scale = np.diag(scaled["scale"][branch::2])
            for product in [
                factored[f"{name}_correction"] @ dct(size)[branch::2],
                scale @ scaled[f"{name}_rows"] @ folds[branch],
                recursive[f"{name}_correction_12"] @ klt(size // 2, -rho) @ folds[branch],
            ]:
                assert_allclose(product, expected, atol=1e-12)

    def test_the_infinite_gain_at_rho_one_is_null(self):
        self.assertIsNone(sheet("auto", 4, 1)["coding_gain_db"])

    def test_the_largest_size_has_all_but_the_matrix(self):
        got = sheet("auto", 65536, 0.9)
        self.assertEqual((got["form"], got["matrix"]), ("fast", None))
        self.assertAlmostEqual(np.mean(got["variances"]), 1)
        self.assertLess(got["multiplications"], 1000 * 65536)

    def test_a_looser_tolerance_costs_less(self):
        loose, tight = (sheet("fast", 2048, 0.5, "--tolerance", t) for t in [1e-3, 1e-12])
        self.assertLess(loose["multiplications"], tight["multiplications"])

    def test_text_holds_the_counts_and_the_matrix(self):
        text = design("givens", 8, 0.9).decode()
        self.assertRegex(text, r"multiplications +52\nadditions +62\n")
        rows = text.split("\nmatrix\n")[1].split("\n\n")[0]
        assert_allclose(np.loadtxt(io.StringIO(rows)), klt(8, 0.9), atol=1e-9)

    def test_text_and_c_name_the_very_rho(self):
        for rho in ["0.95", "0.99999999999999", "-0.9999999999999999", "0.30000000000000004"]:
            for output in ["text", "c"]:
                text = design("merged", 2, rho, "--format", output).decode()
                self.assertEqual(re.search(r"rho +([-.\d]+)", text).group(1), rho)

    def test_text_says_what_it_leaves_out(self):
        text = design("fast", 1025, 0.9).decode()
        self.assertRegex(text, r"(?s)corrections alone.*\nnodes\n.*left out above size 1024")
        self.assertNotIn(b"nodes", design("fast", 1, 0.9))

    def test_npy_is_kept_off_a_terminal(self):
        ends = pty.openpty()
        result = attempt("--size", 2, "--rho", 0, "--format", "npy", stdout=ends[1])
        for end in ends:
            os.close(end)
        self.assertEqual(result.returncode, 2)
        self.assertIn(b"--output", result.stderr)

    def test_npy_holds_the_matrix(self):
        matrix = np.load(io.BytesIO(design("fast", 200, 0.7, "--format", "npy")))
        assert_allclose(matrix, klt(200, 0.7), atol=1e-10)
        with tempfile.TemporaryDirectory() as folder:
            self.assertEqual(design("integer", 5, 0.7, "--format", "npy", "-o", f"{folder}/w"), b"")
            integers = np.load(f"{folder}/w")
        self.assertEqual(integers.dtype, np.int32)
        assert_array_equal(integers, np.round(klt(5, 0.7) * 64 * 5**0.5))

    def test_the_integer_transforms_report_their_true_errors(self):
        for form in ["integer", "lifting"]:
            got = sheet(form, 8, 0.95, "--bits", 9)
            assert_allclose(got["basis_error"], basis_error(np.array(got["matrix"]), 0.95), rtol=1e-6)
        samples = np.random.default_rng(1).integers(-32768, 32768, (8, 20000))
        noise = np.mean((lift(got, samples) - got["matrix"] @ samples) ** 2)
        assert_allclose(got["rounding_noise"], noise, rtol=0.03)

    def test_bad_requests_name_the_cause(self):
        for arguments, cause in [
            ("--rho 0.5", "--size is missing"),
            ("--size 8", "--rho is missing"),
            ("--size 65537 --rho 0", "'65537'.* 1 to 65536"),
            ("--size 8 --rho nan", "'nan'.* -1 to 1"),
            ("--size 8 --rho 0,5", "'0,5'"),
            ("--size 8 --rho 0 extra", "'extra'"),
            ("--size 8 --rho 0 --form quick", "'quick'.*givens.*lifting"),
            ("--size 8 --rho 0 --format xml", "'xml'.*json"),
            ("--size 7 --rho 0 --form recursive", "size 7.*factored"),
            ("--size 513 --rho 0 --form dense", "size 513.*512"),
            ("--size 65536 --rho 0 --form integer", "size 65536.*512"),
            ("--size 33 --rho 0 --form lifting", "size 33.*32"),
            ("--size 8 --rho 0 --form integer --bits 25", "'25'.* 4 to 24"),
            ("--size 8 --rho 0 --bits 8", "--bits is for"),
            ("--size 8 --rho 0 --levels 1", "--levels is for"),
            ("--size 8 --rho 0 --form dense --tolerance 1e-6", "--tolerance is for"),
            ("--size 8 --rho 0 --form lifting --format c --precision float", "integers"),
            ("--size 8 --rho 0 --prefix a", "--format c"),
            ("--size 8 --rho 0 --format c --prefix a;b", "'a;b'"),
            ("--size 8 --rho 0 --form fast --format c", "no C"),
            ("--size 4097 --rho 0 --format npy", "4097.*4096"),
            ("--size 8 --rho 0.5 --form chen", "0.5"),
            ("--size 4 --form loeffler", "8 only"),
            ("--size 8 --rho 0 -o /", "cannot write /: "),
            ("--size 8 --rho 0 -o /dev/full", "cannot write"),
        ]:
            with self.subTest(arguments):
                result = attempt(*arguments.split())
                self.assertIn(result.returncode, [1, 2])
                self.assertEqual(result.stdout, b"")
                self.assertRegex(result.stderr.decode(), cause)


class Sources(unittest.TestCase):
    def test_each_graph_compiles_to_the_klt_at_its_counts(self):
        cases = [(form, 8, 0.95, "float") for form in GRAPHS + ["auto"]]
        cases += [(form, 14, -0.5, "double") for form in GRAPHS]
        cases += [("givens", 7, 0.4, "double"), ("scaled", 1, 0.4, "float"), ("loeffler", 8, 1, "double")]
        sources = [
            design(*case[:3], "--format", "c", "--precision", case[3], "--prefix", f"case{index}")
            for index, case in enumerate(cases)
        ]
        library = compiled(b"".join(sources))
        for index, (form, size, rho, precision) in enumerate(cases):
            with self.subTest(form=form, size=size):
                kind = getattr(ctypes, f"c_{precision}")
                tolerance = 1e-6 if precision == "float" else 1e-13
                scale = np.eye(size, dtype=kind)
                if form in ["scaled", "loeffler"]:
                    scale = np.diag((kind * size).in_dll(library, f"case{index}_scale"))
                expected = klt(size, rho) if rho < 1 else dct(size)
                forward = call(library[f"case{index}_forward"], np.eye(size, dtype=kind))
                assert_allclose(scale @ forward, expected, atol=tolerance)
                assert_allclose(call(library[f"case{index}_inverse"], scale), expected.T, atol=tolerance)
                got = sheet(form, size, rho)
                code = sources[index].split(b"*/")[1]
                self.assertEqual(code.count(b" * "), 2 * got["multiplications"])
                self.assertEqual(code.count(b" + ") + code.count(b" - "), 2 * got["additions"])

    def test_exported_lifting_matches_its_constants_and_is_reversible(self):
        for size, rho in [(1, 0.5), (8, 0.95), (31, -0.4)]:
            library = compiled(design("lifting", size, rho, "--format", "c"))
            samples = np.random.default_rng(size).integers(-32768, 65536, (size, 200), np.int32)
            coefficients = call(library[f"klt{size}_forward"], samples)
            assert_array_equal(coefficients, lift(sheet("lifting", size, rho), samples))
            assert_allclose(coefficients, klt(size, rho) @ samples, atol=40)
            assert_array_equal(call(library[f"klt{size}_inverse"], coefficients), samples)

    def test_exported_integer_matrices_multiply_and_shift(self):
        for bits in [8, 20]:
            library = compiled(design("integer", 16, 0.9, "--format", "c", "--bits", bits))
            matrix = np.round(klt(16, 0.9) * 2**bits)
            samples = np.random.default_rng(bits).integers(-32768, 32768, (16, 50), np.int32)
            for function, applied in [(library.klt16_forward, matrix), (library.klt16_inverse, matrix.T)]:
                expected = np.floor(applied @ samples / 2**bits + 0.5)
                assert_array_equal(call(function, samples, bits), expected)

    def test_other_files_of_a_cpp_program_reach_the_tables(self):
        forms = ["scaled", "integer", "lifting"]
        source = b"".join(design(form, 4, 0.9, "--format", "c", "--prefix", form) for form in forms)
        library = compiled(source, "c++")
        assert_array_equal((ctypes.c_double * 4).in_dll(library, "scaled_scale"), sheet("scaled", 4, 0.9)["scale"])
        matrix = (ctypes.c_int16 * 16).in_dll(library, "integer_matrix")
        assert_array_equal(matrix, np.round(klt(4, 0.9) * 128).flat)


class Manual(unittest.TestCase):
    def test_the_table_of_counts_is_true(self):
        sizes, rows = table_by_size("Operation counts")
        self.assertLessEqual(set(GRAPHS), {row[0] for row in rows})
        for name, *cells in rows:
            form, *more = name.split()
            for size, cell in zip(sizes, cells, strict=True):
                if cell:
                    got = sheet(form, size, 0.95 if form in GRAPHS else 1, *more)
                    self.assertEqual(cell, f"{got['multiplications']:,} / {got['additions']:,}")

    def test_the_lifting_figures_are_true(self):
        sizes, rows = table_by_size("The lifting transform")
        sheets = [sheet("lifting", size, 0.95) for size in sizes]
        for key, *cells in rows:
            stated = [float(cell) for cell in cells]
            assert_allclose(stated, [got[key] for got in sheets], rtol=0.005, err_msg=key)

    def test_each_tolerance_has_its_stated_order_and_cost(self):
        for tolerances, order, cost in manual_table("large-sizes.md", "Tolerance")[1]:
            tolerance = re.match(r"[-e\d]+", tolerances).group()
            got = sheet("fast", 4096, 0.95, *(["--tolerance", tolerance] if float(tolerance) else []))
            self.assertEqual((got["order"], round(got["multiplications"] / 4096)), (int(order), int(cost)))


if __name__ == "__main__":
    unittest.main()
