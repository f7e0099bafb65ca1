"""What all commands of the checker share: JSON, the envelope, and faults of the machine."""

import json
import resource
import subprocess

import pytest
from datalog_verify.kernel.checker import find_checker

AUDIT = b'{"version": 1, "command": "audit"}\n'


def run(data, *arguments, **options):
    options = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "timeout": 300} | options
    return subprocess.run([find_checker(), *arguments], input=data, **options)


def error(data, *arguments, status=2, **options):
    done = run(data, *arguments, **options)
    assert done.returncode == status
    return json.loads(done.stdout)["error"]


@pytest.mark.parametrize(
    "text",
    [
        *(b"01", b"-", b"+1", b"1.", b".5", b"1e", b"0x1", b"NaN", b"Infinity", b"tru", b"nul"),
        *(b"[1,]", b"[,1]", b"[1 2]", b"[1}", b'{"a":1,}', b'{"a" 1}', b"{a:1}", b'{"a":1]'),
        *(b"'a'", b'"\\x"', b'"\\u12"', b'"\\u12G4"', b'"\t"', b'"\0"', b"\0", b"/**/1", b""),
    ],
)
def test_what_is_not_json_is_refused_with_its_place(text):
    assert error(b'{"version": %s}' % text)["message"].startswith("byte ")


@pytest.mark.parametrize(
    "text", [b"-0.0e+1", b"1E5", b"[ ]", b"{ }", b'[[],{"":[null,true]} ,false]', b'"\\b\\f\\/"']
)
def test_what_is_json_is_read(text):
    assert error(b'{"version": %s}' % text)["message"] == "version must be an integer"


@pytest.mark.parametrize("version", [0, 2, -1, 2**64 + 1, -(10**4000)])
def test_another_version_is_unsupported(version):
    refusal = error(b'{"version": %d}' % version)
    assert refusal == {"kind": "unsupported", "message": f"protocol version {version}"}


def test_an_integer_has_at_most_ten_thousand_digits():
    assert error(b'{"version": %s}' % (b"9" * 10_000))["kind"] == "unsupported"
    assert "over 10000 digits" in error(b'{"version": %s}' % (b"9" * 10_001))["message"]


def test_an_unknown_command_is_named():
    refusal = error(json.dumps({"version": 1, "command": 'é"😀'}).encode())
    assert refusal == {"kind": "unsupported", "message": 'the command "é\\"😀"'}


def test_a_request_may_span_lines_or_follow_its_length():
    answer = run(AUDIT).stdout
    assert b"guarantees" in answer
    assert run(b"\n" + AUDIT.replace(b" ", b"\r\n")).stdout == answer
    assert run(b"%d\n" % len(AUDIT) + AUDIT).stdout == answer
    assert "end of input" in error(b"%d\n" % (len(AUDIT) - 2) + AUDIT)["message"]
    assert "cut short" in error(b"%d\n" % 2**70 + AUDIT)["message"]


def test_a_request_file_must_be_readable(tmp_path):
    assert error(b"", tmp_path / "absent")["kind"] == "malformed"
    assert error(b"", tmp_path)["kind"] == "malformed"
    assert "usage" in error(b"", "one", "two")["message"]


def little_memory():
    resource.setrlimit(resource.RLIMIT_AS, (256 << 20, 256 << 20))


def test_running_out_of_memory_is_a_failure_and_no_verdict():
    failure = error(b"[" * 10**7, status=3, preexec_fn=little_memory)
    assert failure == {"kind": "failed", "message": "out of memory"}


def test_running_out_of_stack_is_a_failure_and_no_verdict():
    expression = b'["+",1,' * 400_000 + b"1" + b"]" * 400_000
    rule = b'{"head": ["p"], "conditions": [["=", 1, %s]]}' % expression
    request = b'{"version": 1, "command": "check", "rules": [%s]}' % rule
    assert "stack" in error(request, status=3, preexec_fn=little_memory)["message"]


def test_a_claimed_size_takes_no_memory_until_the_words_come():
    request = {"version": 1, "command": "check", "sections": {"facts": 2**32 - 2}}
    refusal = error(json.dumps(request).encode() + b"\n" + bytes(99), preexec_fn=little_memory)
    assert "cut short" in refusal["message"]


def test_an_answer_that_cannot_be_written_is_a_failure():
    with open("/dev/full", "wb") as full:
        done = run(AUDIT, stdout=full)
    assert done.returncode == 3
    assert b"cannot write the answer" in done.stderr
