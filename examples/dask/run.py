#!/usr/bin/env python3
"""Runs the linkwire command over many files on a Dask cluster, one task for each file.

Every machine needs the command. An input is a URL, or a path that every machine sees. Workers write rows to OUT,
so they must see that too; counts come back through Dask, and with `--only stats` nothing need be shared.
Run it again with the same OUT to go on where it stopped. See docs/scaling.md.
"""

import argparse
import base64
import bz2
import gzip
import hashlib
import http.client
import logging
import lzma
import os
import re
import shlex
import shutil
import ssl
import subprocess
import sys
import time
import urllib.error
import urllib.parse
import urllib.request
import uuid
import zlib
from contextlib import ExitStack, contextmanager
from pathlib import Path

from distributed import Client, LocalCluster, as_completed

# For each kind of output: its file's suffix, and the arguments that write it.
OUTPUTS = {"rows": (".ndjson", ["extract"]), "stats": (".json", ["stats", "--json"])}
# Reports in one `stats --merge`. A whole crawl's paths would not fit on one command line.
MERGE_BATCH = 500
UNPACKERS = {b"\x1f\x8b": gzip.decompress, b"BZh": bz2.decompress, b"\xfd7zXZ": lzma.decompress}
# The parameters of a presigned URL, which differ each time that it is signed.
SIGNING = re.compile(r"(x-amz-.*|x-goog-.*|signature|expires|policy|key-pair-id|sig|se|st|sk[a-z]+)=", re.IGNORECASE)
LIST_TRIES = 10
LIST_TIMEOUT = 30


def is_url(source):
    return re.match(r"[a-z][a-z0-9+.-]+://", source, re.IGNORECASE) is not None


def name_of(source):
    """What may be printed: a URL has no password, and no query, which may hold a signature."""
    if not is_url(source):
        return source
    # A password with a "/" in it leaves no valid host before the path.
    has_host = re.match(r"[^/]*//([^/?#]*@)?(\[.*?\]|[^/?#:]*)(:\d*)?([/?#]|$)", source)
    return re.sub(r"[?#].*", "", re.sub(r"//[^/?#]*@" if has_host else r"//.*@", "//", source, count=1))


def identity_of(source):
    """The same for the same file, also with a new password or signature."""
    if not is_url(source):
        return os.path.abspath(source)
    query = source.partition("?")[2].split("&")
    return f"{name_of(source)}?{'&'.join(part for part in query if not SIGNING.match(part))}"


def download(url, headers):
    """The bytes of a list of inputs. A busy server is asked again."""
    request = urllib.request.Request(re.sub(r"//[^/?]*@", "//", url, count=1), headers={"User-Agent": "linkwire"})
    if login := re.match(r"[^/]*//([^/?]*)@", url):
        secret = base64.b64encode(urllib.parse.unquote_to_bytes(login[1])).decode()
        request.add_unredirected_header("Authorization", f"Basic {secret}")
    for name, _, value in (header.partition(":") for header in headers):
        request.add_unredirected_header(name, value.strip())
    context = ssl.create_default_context()
    if extra := os.environ.get("NODE_EXTRA_CA_CERTS"):
        context.load_verify_locations(extra)
    for tries in range(1, LIST_TRIES + 1):
        try:
            with urllib.request.urlopen(request, timeout=LIST_TIMEOUT, context=context) as response:
                return response.read()
        except urllib.error.HTTPError as error:
            if error.code not in (429, 503) or tries == LIST_TRIES:
                raise
            asked = error.headers.get("Retry-After", "")
            time.sleep(max(1, min(int(asked), 60)) if asked.isdigit() else tries)
        except (http.client.IncompleteRead, ConnectionError, TimeoutError):
            if tries == LIST_TRIES:
                raise
            time.sleep(tries)


def read_list(source, headers):
    data = download(source, headers) if is_url(source) else Path(source).read_bytes()
    for signature, unpack in UNPACKERS.items():
        if data.startswith(signature):
            data = unpack(data)
    if b"\0" in data:
        raise ValueError("it is not a list of names, plain or packed by gzip, bzip2 or xz")
    return [os.fsdecode(line.strip()) for line in data.removeprefix(b"\xef\xbb\xbf").splitlines() if line.strip()]


@contextmanager
def atomic(path, out):
    """A file to write, which appears at `path` whole or not at all."""
    temporary = out / "tmp" / uuid.uuid4().hex
    try:
        with open(temporary, "wb") as file:
            yield file
            file.flush()
            os.fsync(file.fileno())
        os.replace(temporary, path)
    finally:
        temporary.unlink(missing_ok=True)


def run(command, stdout=subprocess.PIPE, cwd=None):
    result = subprocess.run(command, cwd=cwd, stdin=subprocess.DEVNULL, stdout=stdout, stderr=subprocess.PIPE)
    if result.returncode != 0:
        raise RuntimeError(f"exit {result.returncode}: {result.stderr.decode(errors='replace')}")
    return result.stdout


def save_output(command, path, out, cwd=None):
    """Keeps the command's output only if it succeeds."""
    with atomic(path, out) as file:
        run(command, file, cwd)


def save_lines(lines, path, out):
    with atomic(path, out) as file:
        file.writelines(os.fsencode(line) + b"\n" for line in lines)


def part(source, kind, out):
    """Where a file's output goes. The hash tells apart files of one name in different folders."""
    digest = hashlib.sha256(os.fsencode(identity_of(source))).hexdigest()[:16]
    return out / kind / f"{Path(name_of(source)).name[:50]}.{digest}{OUTPUTS[kind][0]}"


def command_of(kind, args):
    """Only `stats` can group."""
    grouping = ["--by", args.by] if args.by and kind == "stats" else []
    return args.linkwire + OUTPUTS[kind][1] + grouping


def task_of(source, args):
    """The task of one file, which writes its rows and returns its report, unless they are there already."""
    # Dask spreads the files over the cores, so each command takes one.
    tail = [*args.flags, *args.fetching, "--jobs", "1", "--", source]
    commands = {kind: command_of(kind, args) + tail for kind in args.kinds if not part(source, kind, args.out).exists()}
    rows, out, folder, needs_folder = part(source, "rows", args.out), args.out, os.getcwd(), not is_url(source)

    # It has no arguments, since Dask logs those of a task that fails, and they may hold a password.
    def read_file():
        cwd = folder if needs_folder or os.path.isdir(folder) else None
        if "rows" in commands and not rows.exists():
            save_output(commands["rows"], rows, out, cwd)
        return run(commands["stats"], cwd=cwd) if "stats" in commands else None

    return read_file


def connect(args, stack):
    if args.scheduler:
        return stack.enter_context(Client(args.scheduler))
    cluster = LocalCluster(
        host="127.0.0.1",
        dashboard_address="127.0.0.1:0",
        # Else the worker serves HTTP on every interface, whatever its host.
        worker_dashboard_address="127.0.0.1:0",
        scheduler_kwargs={"dashboard": False},
        silence_logs=logging.ERROR,
        n_workers=1,
        threads_per_worker=args.cores,
    )
    return stack.enter_context(Client(stack.enter_context(cluster)))


def run_tasks(sources, args):
    """Returns the cause of each file that still failed after its retries."""
    failures = {}
    with ExitStack() as stack:
        client = connect(args, stack)
        futures = {client.submit(task_of(source, args), retries=args.retries, pure=False): source for source in sources}
        for count, future in enumerate(as_completed(futures), 1):
            source = futures[future]
            try:
                if report := future.result():
                    with atomic(part(source, "stats", args.out), args.out) as file:
                        file.write(report)
            except Exception as error:
                failures[source] = " ".join(str(error).split()) or type(error).__name__
            # Else Dask would run a finished task again when the worker that holds its result is lost.
            future.release()
            outcome = "failed" if source in failures else "done"
            print(f"[{count}/{len(sources)}] {outcome} {name_of(source)}", file=sys.stderr)
    return failures


def merge(reports, args):
    """Adds up the reports into OUT/stats.json, in order."""
    total = args.out / "tmp" / f"{uuid.uuid4().hex}.json"
    for start in range(0, len(reports), MERGE_BATCH):
        batch = ([total] if start else []) + reports[start : start + MERGE_BATCH]
        save_output([*args.linkwire, "stats", "--json", "--merge", *batch], total, args.out)
    if reports:
        os.replace(total, args.out / "stats.json")
    else:
        (args.out / "stats.json").unlink(missing_ok=True)


def parse_arguments():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("files", nargs="*", metavar="FILE", help="a path or a URL")
    parser.add_argument("--out", required=True, type=lambda path: Path(path).resolve(), help="folder for the results")
    parser.add_argument("--files-from", metavar="LIST", help="a file or URL, perhaps packed, with one input a line")
    parser.add_argument("--prefix", metavar="TEXT", help="goes before each line of that list")
    parser.add_argument("--scheduler", metavar="ADDRESS", help="without it, a cluster is started on 127.0.0.1")
    parser.add_argument("--cores", type=int, default=os.cpu_count(), help="of that local cluster (default: all)")
    parser.add_argument("--retries", type=int, default=2, help="further tries of a file that fails (default: 2)")
    parser.add_argument("--only", choices=OUTPUTS, help="write one kind of output, and so read each file only once")
    parser.add_argument("--flags", type=shlex.split, default=[], help='for the command, as in --flags="--rel next"')
    parser.add_argument("--by", metavar="FIELDS", help="count the links of each group, as `linkwire stats --by` does")
    parser.add_argument("--skip-bodies", action="store_true", help="in a .warc.gz, unpack only the heads")
    parser.add_argument("--linkwire", type=shlex.split, default=["linkwire"], metavar="COMMAND", help="how to start it")
    args = parser.parse_intermixed_args()
    # Among --flags, --by would reach `extract` too. The others change no result, and a header must not be saved.
    apart = argparse.ArgumentParser(add_help=False, allow_abbrev=False)
    apart.add_argument("--by", default=args.by)
    apart.add_argument("--header", action="append", default=[])
    apart.add_argument("--retries")
    apart.add_argument("--timeout")
    own, args.flags = apart.parse_known_args(args.flags)
    args.by = own.by
    given = [("retries", own.retries), ("timeout", own.timeout), *(("header", header) for header in own.header)]
    args.fetching = [f"--{name}={value}" for name, value in given if value is not None]
    if args.skip_bodies:
        args.flags.append("--skip-bodies")
    if args.files_from:
        try:
            lines = read_list(args.files_from, own.header)
        except (OSError, EOFError, ValueError, zlib.error, lzma.LZMAError, http.client.HTTPException) as error:
            # The text of this one error quotes the URL.
            cause = "this is not a valid URL" if isinstance(error, http.client.InvalidURL) else error
            parser.error(f"cannot read {name_of(args.files_from)}: {cause}")
        if is_url(args.files_from) and args.prefix is None and (own.header or not all(map(is_url, lines))):
            parser.error("a list on a server may not choose local paths, nor who gets a --header; give --prefix")
        if re.fullmatch(r"[^/]*//[^/]+", args.prefix or "") and not all(line.startswith("/") for line in lines):
            parser.error('the list has lines that would change the host of --prefix; end that with "/"')
        args.files += [(args.prefix or "") + line for line in lines]
    elif args.prefix is not None:
        parser.error("--prefix goes before each line of --files-from, which is not given")
    if not args.files:
        parser.error("name the files to read, or a list of them with --files-from")
    if not shutil.which(args.linkwire[0]):
        parser.error(f"cannot find {args.linkwire[0]}; say how to start the command with --linkwire")
    args.kinds = [args.only] if args.only else list(OUTPUTS)
    return args


def prepare_folder(args):
    for folder in ["tmp", *args.kinds]:
        (args.out / folder).mkdir(parents=True, exist_ok=True)
    saved = args.out / "flags.txt"
    flags = shlex.join(args.flags + (["--by", args.by] if args.by else []))
    has_parts = any(next((args.out / kind).glob("*"), None) for kind in OUTPUTS)
    if has_parts and saved.exists() and saved.read_text() != f"{flags}\n":
        print(f"{args.out} holds the results of other flags (see {saved}); choose another --out", file=sys.stderr)
        sys.exit(2)
    save_lines([flags], saved, args.out)


def main():
    args = parse_arguments()
    out = args.out
    prepare_folder(args)
    sources = list({identity_of(source): source for source in args.files}.values())
    pending = [source for source in sources if not all(part(source, kind, out).exists() for kind in args.kinds)]
    failures = run_tasks(pending, args) if pending else {}

    finished = [source for source in sources if source not in failures]
    failed = [f"{name_of(source)}\t{failures[source]}" for source in sources if source in failures]
    save_lines(failed, out / "failed.txt", out)
    if "rows" in args.kinds:
        save_lines([part(source, "rows", out) for source in finished], out / "rows.txt", out)
    if "stats" in args.kinds:
        merge([part(source, "stats", out) for source in finished], args)
    # What is left here is from workers that were lost.
    shutil.rmtree(out / "tmp", ignore_errors=True)

    summary = f"{len(pending) - len(failed)} read, {len(sources) - len(pending)} skipped, {len(failed)} failed"
    print(*failed, summary, sep="\n", file=sys.stderr)
    return 2 if failed else 0


if __name__ == "__main__":
    sys.exit(main())
