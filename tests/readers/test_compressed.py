"""Compressed files and tar archives, which are told by their content."""

import bz2
import gzip
import io
import lzma
import tarfile

import pytest

import reporter
from reporter.readers import limits
from reporter.readers.containers.binary import refuse_binary
from reporter.readers.containers.unpack import documents

TEXT = "time,speed (m/s)\n2020-06-15 12:00,5\n"
PACKERS = [
    gzip.compress,
    bz2.compress,
    lzma.compress,
    lambda b: lzma.compress(b, lzma.FORMAT_ALONE),
]


@pytest.mark.parametrize("pack", PACKERS)
def test_a_compressed_file_is_read_only_if_whole_and_within_the_limit(pack, monkeypatch):
    packed = pack(TEXT.encode())
    assert [each.text for each in documents(packed)] == [TEXT]
    with pytest.raises(reporter.InputError, match="cut off"):
        documents(packed[:-12])
    monkeypatch.setattr(limits, "MOST_BYTES", 10)
    with pytest.raises(reporter.InputError, match="over the limit"):
        documents(packed)


def test_a_tar_archive_is_read_only_if_whole():
    packed = io.BytesIO()
    with tarfile.open(fileobj=packed, mode="w") as archive:
        for name in ("./b.csv", "./a.csv", "./._a.csv"):
            member = tarfile.TarInfo(name)
            member.size = len(TEXT)
            archive.addfile(member, io.BytesIO(TEXT.encode()))
    found = documents(gzip.compress(packed.getvalue()))
    assert [(each.part, each.text) for each in found] == [("a.csv", TEXT), ("b.csv", TEXT)]
    for size in (520, 1024, 1100):
        with pytest.raises(reporter.InputError, match="cut off"):
            documents(packed.getvalue()[:size])


def test_an_archive_that_cannot_be_opened_is_named():
    with pytest.raises(reporter.InputError, match="7z archive"):
        refuse_binary("wind.7z", b"7z\xbc\xaf\x27\x1c\x00\x04")
