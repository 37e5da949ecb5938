#!/usr/bin/env python3
"""Runs the linkwire command over many files on a Dask cluster, one task for each file.

Every machine needs the command, and must see the input and OUT under the same paths.
Run it again with the same OUT to go on where it stopped. See docs/scaling.md.
"""

import argparse
import hashlib
import logging
import os
import shlex
import shutil
import subprocess
import sys
import uuid
from contextlib import ExitStack, contextmanager
from pathlib import Path

from distributed import Client, LocalCluster, as_completed

# For each kind of output: its file's suffix, and the arguments that write it.
OUTPUTS = {"rows": (".ndjson", ["extract"]), "stats": (".json", ["stats", "--json"])}
# Reports in one `stats --merge`. A whole crawl's paths would not fit on one command line.
MERGE_BATCH = 500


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


def save_output(command, path, out, cwd=None):
    """Keeps the command's output only if it succeeds."""
    with atomic(path, out) as file:
        result = subprocess.run(command, cwd=cwd, stdin=subprocess.DEVNULL, stdout=file, stderr=subprocess.PIPE)
        if result.returncode != 0:
            raise RuntimeError(f"exit {result.returncode}: {result.stderr.decode(errors='replace')}")


def save_lines(lines, path, out):
    with atomic(path, out) as file:
        file.writelines(os.fsencode(line) + b"\n" for line in lines)


def part(source, kind, out):
    """Where a file's output goes. The hash tells apart files of one name in different folders."""
    digest = hashlib.sha256(os.fsencode(os.path.abspath(source))).hexdigest()[:16]
    return out / kind / f"{Path(source).name[:50]}.{digest}{OUTPUTS[kind][0]}"


def command_of(kind, args):
    """Only `stats` can group."""
    grouping = ["--by", args.by] if args.by and kind == "stats" else []
    return args.linkwire + OUTPUTS[kind][1] + grouping


def read_file(commands, out, cwd):
    """The task of one file. Dask spreads the files over the cores, so each command takes one."""
    for path, command in commands.items():
        if not path.exists():
            save_output(command, path, out, cwd)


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
        futures = {}
        for source in sources:
            tail = [*args.flags, "--jobs", "1", "--", source]
            commands = {part(source, kind, args.out): command_of(kind, args) + tail for kind in args.kinds}
            future = client.submit(read_file, commands, args.out, os.getcwd(), retries=args.retries, pure=False)
            futures[future] = source
        for count, future in enumerate(as_completed(futures), 1):
            source = futures[future]
            try:
                future.result()
            except Exception as error:
                failures[source] = " ".join(str(error).split()) or type(error).__name__
            # Else Dask would run a finished task again when the worker that holds its result is lost.
            future.release()
            outcome = "failed" if source in failures else "done"
            print(f"[{count}/{len(sources)}] {outcome} {source}", file=sys.stderr)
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
    parser.add_argument("files", nargs="*", metavar="FILE")
    parser.add_argument("--out", required=True, type=lambda path: Path(path).resolve(), help="folder for the results")
    parser.add_argument("--files-from", type=Path, metavar="LIST", help="a file with one input path on each line")
    parser.add_argument("--scheduler", metavar="ADDRESS", help="without it, a cluster is started on 127.0.0.1")
    parser.add_argument("--cores", type=int, default=os.cpu_count(), help="of that local cluster (default: all)")
    parser.add_argument("--retries", type=int, default=2, help="further tries of a file that fails (default: 2)")
    parser.add_argument("--only", choices=OUTPUTS, help="write one kind of output, and so read each file only once")
    parser.add_argument("--flags", type=shlex.split, default=[], help='for the command, as in --flags="--rel next"')
    parser.add_argument("--by", metavar="FIELDS", help="count the links of each group, as `linkwire stats --by` does")
    parser.add_argument("--skip-bodies", action="store_true", help="in a .warc.gz, unpack only the heads")
    parser.add_argument("--linkwire", type=shlex.split, default=["linkwire"], metavar="COMMAND", help="how to start it")
    args = parser.parse_intermixed_args()
    # Among --flags, --by would reach `extract` too.
    grouping = argparse.ArgumentParser(add_help=False, allow_abbrev=False)
    grouping.add_argument("--by")
    args, args.flags = grouping.parse_known_args(args.flags, args)
    if args.skip_bodies:
        args.flags.append("--skip-bodies")
    if args.files_from:
        args.files += [os.fsdecode(line) for line in args.files_from.read_bytes().splitlines() if line]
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
    sources = list({os.path.abspath(source): source for source in args.files}.values())
    pending = [source for source in sources if not all(part(source, kind, out).exists() for kind in args.kinds)]
    failures = run_tasks(pending, args) if pending else {}

    finished = [source for source in sources if source not in failures]
    failed = [f"{source}\t{failures[source]}" for source in sources if source in failures]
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
