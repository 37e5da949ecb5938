"""With this folder on PYTHONPATH, Python refuses to listen on, or talk to, any address but loopback.

With FORBIDDEN_FOLDER set, it also opens nothing below that folder, as on a machine that does not share it.
"""

import os
import sys


def refuse_other_addresses(event, args):
    if event in ("socket.bind", "socket.connect", "socket.sendto") and isinstance(args[1], tuple):
        if args[1][0] != "127.0.0.1":
            raise OSError(f"{event} to {args[1]}, which is not loopback")


def refuse_folder(event, args):
    if event == "open" and str(args[0]).startswith(os.environ["FORBIDDEN_FOLDER"]):
        raise OSError(f"{args[0]} is not shared")


sys.addaudithook(refuse_other_addresses)
if "FORBIDDEN_FOLDER" in os.environ:
    sys.addaudithook(refuse_folder)
