"""`memexp`"""

from collections.abc import Sequence

from memexp_engine import __version__
from memexp_engine.parameters import parse_number
from memexp_engine.runs.commands import warming

from .arguments import Parser, check_lessons
from .models import add_to_menu


def dashboard(arguments: Sequence[str], commands: str) -> int:
    purpose = "A live laboratory for diffusion. Without a command, opens the dashboard."
    parser = Parser("", purpose, f"commands, each with a --help of its own:\n{commands}")
    parser.option("--port", "N", "default: 5006, or the next free one")
    parser.option("--address", "A", "default: loopback", default="127.0.0.1")
    parser.add_argument("--no-browser", action="store_true", help="do not open a browser")
    parser.option(
        "--allow-host", "NAME", "another name of this server", action="append", default=[]
    )
    parser.option("--prefix", "PATH", "the path behind a proxy", default="")
    parser.option("--max-viewers", "N", "default: 120", default="120")
    parser.add_lessons()
    parser.option(
        "--model",
        "FILE",
        "a model of your own for the menu, TOML or Python",
        action="extend",
        nargs="+",
        default=[],
    )
    parser.add_argument("--version", action="version", version=f"memexp {__version__}")
    options = parser.parse_args(arguments)
    port = options.port and parse_number("port", options.port, (0, 65535), whole=True)
    viewers = parse_number("max-viewers", options.max_viewers, (1, 1000), whole=True)
    check_lessons(options)

    add_to_menu(options.model)

    with warming():
        from ..hosts.server.start import ServerOptions, serve  # Panel takes seconds to import

        prefix = options.prefix.strip("/")
        settings = ServerOptions(
            options.address,
            options.allow_host,
            prefix,
            viewers,
            options.lessons,
            not options.only_own_lessons,
        )
        serve(port, settings, show=not options.no_browser)
    return 0
