import pytest

from perigame import InputError
from perigame.files.text import decode, printable, read_bytes, read_text

TEXT = "name: Zürich\nradius: 1.5\n"


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"]
)
@pytest.mark.parametrize("ending", ["\n", "\r\n", "\r"])
def test_every_unicode_form_reads_alike(encoding, ending):
    assert decode(TEXT.replace("\n", ending).encode(encoding), "f") == TEXT


def test_a_legacy_code_page_is_read_with_a_warning_unless_it_is_declared():
    with pytest.warns(UserWarning, match="f: line 1 is not UTF-8.*Windows-1252"):
        assert decode(TEXT.encode("cp1252"), "f") == TEXT
    with pytest.warns(UserWarning, match="line 3"):
        assert decode(TEXT.encode() + b"\xe9", "f") == TEXT + "é"
    assert decode("Київ".encode("cp1251"), "f", "windows-1251") == "Київ"


def test_binary_and_damaged_files_are_refused():
    with pytest.raises(InputError, match="not a text file"):
        decode(b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR", "f")
    with pytest.raises(InputError, match="damaged UTF-16"):
        decode(TEXT.encode("utf-16")[:-1], "f")


def test_size_limit(tmp_path):
    (path := tmp_path / "big").write_bytes(b"1" * 11)
    assert len(read_bytes(path, 11)) == 11
    with pytest.raises(InputError, match="big: is larger than the limit"):
        read_bytes(path, 10)


def test_what_cannot_be_read_is_bad_input(tmp_path):
    for path in (tmp_path, tmp_path / "absent", "a\0b", 3):
        with pytest.raises(InputError):
            read_text(path)


def test_printable_removes_terminal_escapes():
    assert printable("a\x1b[31m\nb\ud800é") == "a [31m b é"
