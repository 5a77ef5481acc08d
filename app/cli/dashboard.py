"""`memexp`"""

from collections.abc import Sequence
from pathlib import Path

from memexp_engine import __version__
from memexp_engine.parameters import parse_number

from ..resources import ASSETS
from .arguments import Parser


def dashboard(arguments: Sequence[str], commands: str) -> int:
    parser = Parser(
        "",
        "A live laboratory for diffusion. Without a command, opens the dashboard.",
        "commands, each with a --help of its own:\n" + commands,
    )
    parser.add_argument("--port", metavar="N", help="default: 5006, or the next free one")
    parser.add_argument("--address", metavar="A", default="127.0.0.1", help="default: loopback")
    parser.add_argument("--no-browser", action="store_true", help="do not open a browser")
    parser.add_argument(
        "--allow-host",
        metavar="NAME",
        action="append",
        default=[],
        help="another name of this server",
    )
    parser.add_argument("--prefix", metavar="PATH", default="", help="the path behind a proxy")
    parser.add_argument("--max-viewers", metavar="N", default="40", help="default: 40")
    parser.add_argument(
        "--lessons",
        metavar="FOLDER",
        type=Path,
        default=ASSETS / "lessons",
        help="lessons of your own",
    )
    parser.add_argument("--version", action="version", version=f"memexp {__version__}")
    options = parser.parse_args(arguments)
    port = options.port and parse_number("port", options.port, (0, 65535), whole=True)

    viewers = parse_number("max-viewers", options.max_viewers, (1, 1000), whole=True)

    from ..server.start import Settings, serve  # Panel takes seconds to import

    settings = Settings(
        options.address, options.allow_host, options.prefix.strip("/"), viewers, options.lessons
    )
    serve(port, settings, show=not options.no_browser)
    return 0
