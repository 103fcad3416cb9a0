"""The experiment again in NumPy, sharing nothing with the code under test."""

import numpy as np


def dct(size):
    mode, k = np.mgrid[:size, :size]
    rows = np.cos(np.pi * mode * (k + 0.5) / size)
    return rows / np.linalg.norm(rows, axis=1, keepdims=True)


def eigenvectors(matrix):
    rows = np.linalg.eigh(matrix)[1].T
    return rows * np.sign(rows[:, :1])


def second_difference(size):
    return 2 * np.eye(size) - np.eye(size, k=1) - np.eye(size, k=-1)


def dst7(size):
    """The modes of a chain that is held at its start and free at its end."""
    chain = second_difference(size)
    chain[-1, -1] = 1
    return eigenvectors(chain)


def klt(size, rho):
    if rho == 1:
        return dct(size)
    if rho == 0:
        return eigenvectors(second_difference(size))
    k = np.arange(size)
    return eigenvectors(-(rho ** np.abs(k[:, None] - k)))


def field(seed, width, height, rho_horizontal=0.9, rho_vertical=0.9):
    """An AR(1) field of unit variance."""
    values = np.random.default_rng(seed).standard_normal((height, width))
    for lines, rho in ((values.T, rho_horizontal), (values, rho_vertical)):
        for i in range(1, len(lines)):
            lines[i] = rho * lines[i - 1] + np.sqrt(1 - rho * rho) * lines[i]
    return values


def picture(seed, width, height, depth=8, **rho):
    values = (128 + 45 * field(seed, width, height, **rho)) * 2 ** (depth - 8)
    return np.clip(np.rint(values), 0, 2**depth - 1).astype(np.int64)


def to_blocks(plane, width, height):
    if plane.ndim == 1:
        return np.pad(plane, (0, -plane.size % (width * height)), "edge").reshape(-1, height, width)
    padded = np.pad(plane, ((0, -plane.shape[0] % height), (0, -plane.shape[1] % width)), "edge")
    grid = padded.reshape(-1, height, padded.shape[1] // width, width)
    return grid.swapaxes(1, 2).reshape(-1, height, width)


def from_blocks(blocks, shape):
    if len(shape) == 1:
        return blocks.ravel()[: shape[0]]
    _, height, width = blocks.shape
    columns = -(-shape[1] // width)
    rows = blocks.reshape(-1, columns, height, width).swapaxes(1, 2).reshape(-1, columns * width)
    return rows[: shape[0], : shape[1]]


def entropy(symbols):
    counts = np.unique(symbols, return_counts=True)[1]
    return -(counts * np.log2(counts / counts.sum())).sum()


def code(planes, step, span, horizontal=dct(8), vertical=dct(8), predictions=None):
    """Bits for each sample, PSNR and coding gain. `span` is the least and the greatest sample, as
    floats for floating point. A plane of one dimension is audio. The matrices may be stacks with
    one for each block."""
    bits = error = count = energies = 0
    for plane, prediction in zip(planes, predictions or [0] * len(planes)):
        source = plane - prediction
        offset = source.mean() if source.ndim == 2 else (span[0] + span[1] + 1) // 2
        if isinstance(span[0], int):
            offset = np.floor(offset + 0.5)
        blocks = to_blocks(source - offset, horizontal.shape[-1], vertical.shape[-1])
        coefficients = vertical @ blocks @ horizontal.swapaxes(-1, -2)
        levels = np.sign(coefficients) * np.floor(np.abs(coefficients) / step + 1 / 3)
        bits += sum(entropy(position) for position in levels.reshape(len(levels), -1).T)
        blocks = vertical.swapaxes(-1, -2) @ (levels * step) @ horizontal
        decoded = from_blocks(blocks, plane.shape)
        if isinstance(span[0], int):
            decoded = np.clip(np.rint(decoded) + offset + prediction, *span)
        else:
            decoded = decoded + offset + prediction
        error += ((decoded - plane) ** 2).sum()
        count += plane.size
        energies += (coefficients**2).sum(axis=0)
    psnr = 10 * np.log10((span[1] - span[0]) ** 2 * count / error)
    return bits / count, psnr, 10 * (np.log10(energies.mean()) - np.log10(energies).mean())


def bd_rate(reference, test):
    """Of two lists of (rate, PSNR), by SciPy."""
    from scipy.interpolate import PchipInterpolator

    curves = [sorted((psnr, np.log(rate)) for rate, psnr in points) for points in (reference, test)]
    low, high = max(curve[0][0] for curve in curves), min(curve[-1][0] for curve in curves)
    base, other = (PchipInterpolator(*zip(*curve)).integrate(low, high) for curve in curves)
    return 100 * np.expm1((other - base) / (high - low))
