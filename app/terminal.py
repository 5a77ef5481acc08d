"""Models and results as plain text."""

import shlex
from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import partial
from itertools import chain, repeat

from memexp_engine import Channel, Estimate, Model, Result, Spreading, Sweep, lattice_model
from memexp_engine.data import AnalysisOptions, FluxOptions
from memexp_engine.figures.captions import is_simulated
from memexp_engine.figures.gallery import FigureResult
from memexp_engine.figures.sweep_view import short_numbers
from memexp_engine.models import MODELS
from memexp_engine.models.lattice_files import examples

from .wording import FREE_DIFFUSION, assignments, fitted, number, setting_words, worded

MAIN_QUANTITIES = "D_T", "D_cm", "D_C", "xi", "exponent"


def flag(option: str, *, series: bool = False) -> str:
    declared = (FluxOptions if series else AnalysisOptions).declared().get(option)
    return "--" + ((declared.flag if declared else "") or option).replace("_", "-")


def command(verb: str, arguments: Iterable[str], options: Mapping[str, object]) -> str:
    """A line for the shell. The `options` have their names and values as in Python."""
    words = ["memexp", verb, *arguments]
    for name, value in options.items():
        option = flag(name, series=verb == "flux")
        if value is True:
            words.append(option)
        elif isinstance(value, Mapping):
            words += [f"{option}={each}" for each in setting_words(value)]
        else:
            text = number(value)
            words += [f"{option}={text}"] if text[:1] == "-" else [option, text]
    return shlex.join(words)


def table(rows: Iterable[Sequence[str]], indent: str = "") -> str:
    cells = list(rows)
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    lines = ("  ".join(map(str.ljust, row, widths)) for row in cells)
    return "\n".join((indent + line).rstrip() for line in lines)


def list_models() -> str:
    rows = ((key, model.summary) for key, model in MODELS.items())
    files = ((name, lattice_model(text).summary) for name, text in examples().items())
    return (
        f"{table(rows)}\n\nExamples of lattice files, which run by their names:\n{table(files)}\n\n"
        "For parameters and presets: memexp models NAME"
    )


def describe_model(model: type[Model]) -> str:
    parameters = [
        (name, f"{number(each.default)} {each.unit}".strip(), each.allowed, str(each.doc))
        for name, each in model.declared().items()
    ]
    presets = [
        (name, preset.title, assignments(preset.values)) for name, preset in model.presets.items()
    ]
    return "\n\n".join(
        [
            f"{model.key}: {getattr(model, 'summary', '')}",
            table([("parameter", "default", "range", ""), *parameters]),
            *([table([("preset", "", ""), *presets])] if presets else []),
            *([table(model().understood.items())] if model.lattice_file else []),
        ]
    )


def describe_default(model: Model) -> str:
    counts = ", ".join(f"{count:,} {name}" for name, count in model.species.items())
    return (
        f"By default it has {counts or f'{model.particles:,} particles'} in {model.dimensions}D, "
        f"and τ0 = {model.default_tau0:g} {model.units.time}."
    )


def shown(estimate: Estimate | None) -> str:
    return "—" if estimate is None else str(estimate)


def describe(subject: Result | Sweep | Spreading) -> str:
    if isinstance(subject, Spreading):
        return describe_spreading(subject)
    return describe_sweep(subject) if isinstance(subject, Sweep) else describe_result(subject)


def describe_result(result: Result) -> str:
    form, joint = ("{}={}", " ") if result.model else ("\n  {}: {}", "")
    settings = joint.join(
        form.format(name, number(value)) for name, value in result.parameters.items()
    )
    seed = "" if result.seed is None else f", seed {result.seed}"
    source, main = result.model or ("trajectory" if result.tracer else "series"), result.main
    heading = (
        f"{source} {settings}".strip()
        + "\n"
        + f"{result.particles:,} particle{'s' * (result.particles > 1)}, " * bool(result.tracer)
        + f"{result.samples:,} samples of τ0 = {result.tau0:g} {result.units.time}{seed}"
    )
    columns = [
        [each.title, *_column(each, result.units.time)]
        for each in (main, result.collective)
        if each
    ]
    labels = [f"{'D ' * bool(result.tracer)}in {main.unit}", "expansion"]
    labels += [*(f"  along {axis}" for axis in main.axes), "MSD slope"]
    labels += [
        "leading term" if main.generalised_dmf else "DMF",
        "D / D_DMF",
        "exponent x",
        "",
        "status",
    ]

    names = [*(("xi", "D_C") if result.xi else ()), *result.observables]
    others = [("D_free", str(main.D_free), main.unit, "over the times seen")] * bool(main.D_free)
    for name in names:
        if name != main.name and (result.model or result.observables[name]):
            label = result.label(name)
            others.append(
                (
                    "ξ" if name == "xi" else name,
                    str(result.read(name)),
                    label.unit,
                    label.label * (not result.model),
                )
            )
    for name in sorted(result.fit_windows.keys() - {main.name, "collective"}):
        whole, _, axis = name.rpartition("/")
        if (channel := result.channel(name) or result.channel(whole, axis)) and channel.power_law:
            others.append((f"x of {name}", shown(channel.exponent), "", channel.power_law.scope))
    lead = f"D_free = {main.D_free} {main.unit}. {FREE_DIFFUSION}" * main.assumes_free_diffusion
    parts = [
        heading,
        lead,
        table(filter(any, zip(labels, *columns, strict=True))),
        _tensors(result),
        _mixture(result),
        table(others),
    ]
    # A mixture's table says which of its many coefficients are provisional.
    tabled = {each.caution for each in result.mixture}
    warnings = (each for each in result.warnings if each not in tabled)
    own_flag = partial(flag, series=result.tracer is None)
    parts.append("\n".join(f"Warning: {worded(each, own_flag)}" for each in warnings))
    return "\n\n".join(part for part in parts if part)


def _status(channel: Channel) -> str:
    return "converged" if channel.converged else f"not converged: {channel.status}"


def _flagged(estimate: Estimate, converged: bool) -> str:
    return shown(estimate) + " (provisional)" * (not converged)


def _tensors(result: Result) -> str:
    """Principal values are shown where they differ, and only then a mixture's species."""
    rows, of_species = [], {each.name for each in result.mixture}
    for channel in result.channels.values():
        if not (tensor := channel.tensor):
            continue
        distinct = any(each.has_direction for each in tensor.principal)
        if channel.name in of_species and not distinct:
            continue
        entries = [
            (name, _flagged(each, tensor.converged), "") for name, each in tensor.entries.items()
        ]
        entries += [
            (f"principal {place}", _flagged(each.D, each.converged), each.heading)
            for place, each in enumerate(tensor.principal * distinct, 1)
        ]
        titles = chain([f"{channel.symbol} tensor"], repeat(""))
        rows += [(title, *row) for title, row in zip(titles, entries, strict=False)]
    return table(rows)


def _mixture(result: Result) -> str:
    counts = {each.tracer.name: f"{each.particles:,} particles" for each in result.species.values()}
    return table(
        (each.title, shown(each.D), _status(each), counts.get(each.name, ""))
        for each in result.mixture
    )


def _column(channel: Channel, time: str) -> list[str]:
    lag = channel.longest_lag if channel.converged else None
    examined = f" (lags to {lag:g} {time})" if lag else ""
    return [
        *(_flagged(each.D, each.converged) for each in (channel, *channel.axes.values())),
        *map(shown, (channel.D_msd, channel.D_dmf, channel.D_over_dmf, channel.exponent)),
        channel.power_law.scope if channel.power_law else "",
        _status(channel) + examined,
    ]


def sweep_table(
    sweep: Sweep,
    names: Sequence[str],
    axis: str | None = None,
    column: Callable[[list[Estimate | None]], Iterable[str]] = lambda each: map(shown, each),
) -> list[list[str]]:
    """`column` writes the estimates of one column."""

    def cells(name: str) -> list[str]:
        readings = [point.read(name, axis) for point in sweep.points]
        texts = zip(column([each.estimate for each in readings]), readings, strict=True)
        return [text + " *" * bool(each.estimate and not each.converged) for text, each in texts]

    columns = list(map(cells, names))
    labels = [short_numbers(values) for values in sweep.axes.values()]
    rows = [
        [
            *(short[at] for short, at in zip(labels, sweep.place(point), strict=True)),
            *(each[row] for each in columns),
        ]
        for row, point in enumerate(sweep.points)
    ]
    if not sweep.reweighted:
        return [[*sweep.axes, *names], *rows]
    found = {point.place: point.estimate for point in sweep.reweighted}
    reweighted = [found[sweep.place(point)] for point in sweep.points]
    texts = column([each.D for each in reweighted])
    for row, each, text in zip(rows, reweighted, texts, strict=True):
        row += [text if each.D else "withheld", f"{each.effective_samples:,.0f} of {each.paths:,}"]
    return [[*sweep.axes, *names, "D_T reweighted", "effective paths"], *rows]


def remarks(sweep: Sweep) -> list[str]:
    failed = [
        f"No result at {assignments(each.parameters)}: {each.message}" for each in sweep.failures
    ]
    withheld = [
        f"No reweighted D at {assignments(dict(zip(sweep.axes, point.place, strict=True)))}: "
        + point.estimate.message
        for point in sweep.reweighted
        if point.estimate.D is None
    ]
    return [*sweep.warnings, *failed, *withheld, *_warnings(sweep)]


def _warnings(sweep: Sweep) -> list[str]:
    """The points' own warnings, each once, but for those that the table marks with a star."""
    places: dict[str, list[str]] = {}
    for point in sweep.points:
        for warning in point.warnings:
            if warning not in point.provisional:
                place = dict(zip(sweep.axes, sweep.place(point), strict=True))
                places.setdefault(warning, []).append(assignments(place))
    return [f"At {'; '.join(where)}: {worded(warning, flag)}" for warning, where in places.items()]


def describe_sweep(sweep: Sweep) -> str:
    simulated = is_simulated(sweep)
    lines = [
        f"{sweep.model} {assignments(sweep.parameters)}".strip() + f", seed {sweep.seed}"
        if simulated
        else sweep.title
    ]
    if sweep.points:
        first = sweep.points[0]
        names = [
            name
            for name in sweep.quantities
            if name in (*MAIN_QUANTITIES, *first.transport, sweep.quantity)
        ]
        rows = sweep_table(sweep, names)
        if not simulated:
            files = ["file", *(str(each.parameters.get("file", "")) for each in sweep.points)]
            rows = [[*row, file] for row, file in zip(rows, files, strict=True)]
        others = (f", {name} in {each.unit}" for name, each in first.transport.items())
        lines += [
            f"D in {first.units.diffusion}{''.join(others)}; * is not converged\n",
            table(rows),
        ]
    return "\n".join(
        [*lines, *(f"{name}: {value}" for name, value in fitted(sweep)), *remarks(sweep)]
    )


def describe_gallery(outcomes: Sequence[FigureResult]) -> str:
    parts = []
    for outcome in outcomes:
        rows = [
            (name, str(ours), theirs and f"published: {theirs}")
            for name, ours, theirs in outcome.comparisons
        ]
        shortcomings = (f"  Warning: {each}" for each in outcome.shortcomings)
        parts.append(
            "\n".join(filter(None, (outcome.plate.title, table(rows, "  "), *shortcomings)))
        )
    return "\n\n".join(parts)


def describe_spreading(spreading: Spreading) -> str:
    parts = [
        f"{spreading.model} {assignments(spreading.parameters)}".strip()
        + f", start {spreading.start}, seed {spreading.seed}\n{spreading.samples} bands; "
        f"times {spreading.window[0]:g} to {spreading.window[1]:g} {spreading.units.time}; "
        f"D_C in {spreading.units.diffusion}"
    ]
    if spreading.D:
        parts.append(f"D = {spreading.D} {spreading.units.diffusion} along {spreading.direction}")
    method = "growth of ⟨x²⟩" if spreading.start == "line" else "Boltzmann–Matano"
    for title, curve in (method, spreading.D_C), ("equilibrium", spreading.equilibrium):
        if curve:
            parts.append(table([("coverage", title), *((x, str(D)) for x, D in curve.rows())]))
    return "\n\n".join([*parts, *(f"Warning: {warning}" for warning in spreading.warnings)])
