"""Every kind of result comes back from its file as it was, or not at all."""

import dataclasses
import hashlib
import json
import os
import pickle
import re
import subprocess
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from scipy import sparse

import gwquant as gq

ROOT = Path(__file__).parents[2]
NAMES = ["é\0", 7, "7", (1, ("x", 2.5)), 2**70, True, -0.5, None, "\ud800", ()]
KINDS = ["quantizer", "match", "pairwise", "refined", "neighbors", "among"]


def cloud(seed, names=NAMES, weights=None):
    points = np.random.default_rng(seed).random((len(names), 2))
    index = pd.Index(names, dtype=object, tupleize_cols=False)
    return gq.Space.from_points(pd.DataFrame(points, index), weights)


@pytest.fixture(scope="module")
def results():
    words = sparse.random_array((len(NAMES), 300), density=0.05, rng=0)
    spaces = {name: cloud(k).with_features(words) for k, name in enumerate(NAMES[2:5])}
    return {
        "quantizer": gq.lloyd(spaces["7"], 3),
        "match": gq.match(cloud(0, weights=np.arange(10)), cloud(1, NAMES[:7])),
        "pairwise": gq.pairwise(spaces, 4, seed=2**70, effort=0.5),
        "refined": gq.pairwise([cloud(0), cloud(1, NAMES[:7])], 3, refine=True),
        "neighbors": gq.neighbors(spaces, 2, 10),
        "among": gq.neighbors([spaces["7"]], 2, 10, among=spaces),
    }


def contents(thing):
    """All that a result holds, in a form that compares types too."""
    if type(thing).__name__ in ("Space", "SavedPoints"):
        return contents((thing.names, thing.weights))
    if dataclasses.is_dataclass(thing):
        return contents({f.name: getattr(thing, f.name) for f in dataclasses.fields(thing)})
    if isinstance(thing, dict):
        return [(key, contents(value)) for key, value in thing.items()]
    if isinstance(thing, tuple):
        return [contents(each) for each in thing]
    if sparse.issparse(thing) or isinstance(thing, np.ndarray | np.generic):
        return repr((thing.toarray() if sparse.issparse(thing) else thing).tolist())
    return repr(thing)


def reloaded(result, folder):
    result.save(folder / "saved")
    return gq.load(folder / "saved")


@pytest.mark.parametrize("kind", KINDS)
def test_a_result_comes_back_whole_and_can_be_stored_again(results, kind, tmp_path):
    result = results[kind]
    with gq.configure(memory="100 kB"):
        loaded = reloaded(result, tmp_path)
    for again in (loaded, reloaded(loaded, tmp_path), pickle.loads(pickle.dumps(loaded))):
        assert type(again) is type(result) and repr(again) == repr(result)
        assert contents(again) == contents(result)
        assert again.to_frame().equals(result.to_frame())
        arrays = [each for each in vars(again).values() if isinstance(each, np.ndarray)]
        assert arrays and not any(each.flags.writeable for each in arrays)
    with pytest.raises(ValueError, match="a saved result, not a space"):
        gq.read((tmp_path / "saved").rename(tmp_path / "saved.npz"))
    if isinstance(result, gq.Pairwise):
        assert np.array_equal(loaded.coupling(1, 0).toarray(), result.coupling(1, 0).toarray())


@pytest.mark.parametrize("path", sorted(ROOT.glob("tests/stored/*/[mnp]*.pickle")), ids=str)
def test_a_result_that_a_release_pickled_can_be_saved(path, tmp_path):
    result = pickle.loads(path.read_bytes())
    loaded = reloaded(result, tmp_path)
    assert loaded.to_frame().equals(result.to_frame())
    if isinstance(result, gq.Pairwise):
        assert np.allclose(loaded.coupling(2, 0).toarray(), result.coupling(2, 0).toarray())


def test_a_loaded_match_transfers_and_says_what_it_lacks(results, tmp_path):
    m = reloaded(results["match"], tmp_path)
    for values in (np.arange(7.0), dict(zip(NAMES[6::-1], "abcdefg", strict=True))):
        assert list(m.transfer(values)) == list(results["match"].transfer(values))
    for use in (gq.view.plot_match, gq.view.explore):
        with pytest.raises(ValueError, match="but not the spaces"):
            use(m)
    with pytest.raises(TypeError, match="but not the spaces"):
        gq.quantize(m.first, 2)
    with pytest.raises(AttributeError, match="but not the spaces"):
        m.second.matrix()


def test_a_match_of_1500_points_with_long_names_is_small(results, tmp_path):
    rng, size = np.random.default_rng(0), 1500
    names = [f"patient_7_slice_2_{''.join(rng.choice(list('ACGT'), 24))}-1" for _ in range(size)]
    first, second = (cloud(k, names, rng.random(size)) for k in (0, 1))
    coupling = sparse.random_array((size, size), density=2 / size, format="csr", rng=0)
    # As many entries as a match can have, without the time that it takes to find one.
    parts = {"coupling": coupling, "targets": rng.permutation(size), "_stand_ins": np.arange(size)}
    dataclasses.replace(results["match"], first=first, second=second, **parts).save(tmp_path / "m")
    assert (tmp_path / "m").stat().st_size < 200_000


def alterations(arrays):
    """The same arrays with one dropped, changed, reshaped, swapped with the next, or added."""
    keys = [key for key in arrays if not key.startswith("quantizers/") or key.endswith("/gauge")]
    for key, following in zip(keys, keys[1:] + keys[:1], strict=True):
        array = arrays[key]
        yield {other: arrays[other] for other in arrays if other != key}
        changed = array.copy()
        changed.reshape(-1).view(np.uint8)[0] ^= 1
        yield arrays | {key: changed}
        yield arrays | {key: array[None]}
        if array.tolist() != arrays[following].tolist():
            yield arrays | {key: arrays[following], following: array}
    yield arrays | {"among": np.frombuffer(b"[1, 2]", np.uint8)}


@pytest.mark.parametrize("kind", ["quantizer", "match", "refined", "among"])
@pytest.mark.slow
def test_an_altered_archive_is_refused(results, kind, tmp_path):
    results[kind].save(path := tmp_path / "saved.npz")
    with np.load(path) as file:
        arrays = dict(file)
    np.savez(path, **dict(reversed(arrays.items())))
    assert contents(gq.load(path)) == contents(results[kind])
    for altered in alterations(arrays):
        np.savez(path, **altered)
        with pytest.raises(ValueError, match=r"is damaged|upgrade gwquant"):
            gq.load(path)


@pytest.mark.slow
def test_damage_to_a_compressed_file_is_refused_or_harmless(results, tmp_path):
    results["match"].save(path := tmp_path / "m.npz")
    raw = path.read_bytes()
    for k in range(0, len(raw), 23):
        path.write_bytes(raw[:k])
        with pytest.raises(ValueError, match="truncated"):
            gq.load(path)
        path.write_bytes(raw[:k] + bytes([raw[k] ^ 0x10]) + raw[k + 1 :])
        try:
            loaded = gq.load(path)
        except ValueError:
            continue
        assert contents(loaded) == contents(results["match"])


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"version": 2}, "version 2, newer.*upgrade"),
        ({"format": "gwquant.Novelty"}, "holds a gwquant.Novelty.*upgrade"),
        ({"format": "gwquant.Space"}, "holds a gwquant.Space"),
        ({"version": 0}, "no valid version"),
        ({"distance": 0.0}, "checksum does not match"),
    ],
)
def test_the_cause_is_named(results, tmp_path, change, message):
    results["match"].save(path := tmp_path / "m.npz")
    with np.load(path) as file:
        arrays = dict(file)
    np.savez(path, **arrays | change)
    with pytest.raises(ValueError, match=message):
        gq.load(path)


@pytest.mark.parametrize("kind", KINDS)
def test_a_failed_write_leaves_the_old_file_whole(results, kind, tmp_path, monkeypatch):
    def full_disk(_):
        raise OSError("no space left")

    (tmp_path / "saved").write_text("old")
    monkeypatch.setattr(os, "fsync", full_disk)
    with pytest.raises(OSError, match="no space"):
        results[kind].save(tmp_path / "saved")
    assert [path.read_text() for path in tmp_path.iterdir()] == ["old"]


def test_the_reference_describes_the_files(results, tmp_path, monkeypatch):
    page = (ROOT / "nbs/reference/saved.md").read_text(encoding="utf-8")
    monkeypatch.chdir(tmp_path)
    for kind, result in results.items():
        result.save(f"{kind}.npz")
        with np.load(f"{kind}.npz") as file:
            arrays, total = dict(file), hashlib.sha256()
        for key in sorted(arrays.keys() - {"checksum"}):
            array = arrays[key]
            total.update(json.dumps([key, array.dtype.str, array.shape]).encode() + array.tobytes())
            assert "`" + re.sub(r"/.*|_(data|indices|indptr|shape)$", "", key) in page
        assert arrays["checksum"] == total.hexdigest()
    exec(re.search(r"(?s)```python\n(.*?)```", page)[1], found := {})
    assert found["pairs"][1] == (7, json.loads(json.dumps(NAMES[results["match"].targets[1]])))


@pytest.mark.slow
def test_a_fresh_process_finds_the_class(results, tmp_path):
    results["among"].save(path := tmp_path / "found.npz")
    script = "import sys, gwquant; print(gwquant.load(sys.argv[1]))"
    printed = subprocess.check_output([sys.executable, "-c", script, path], text=True)
    assert printed.strip() == repr(results["among"])
