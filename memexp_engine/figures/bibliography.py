"""The works that a methods paragraph may cite, as in the manual's bibliography."""

from typing import NamedTuple


class Work(NamedTuple):
    """What is not known of it is left out."""

    author: str
    year: int | None
    title: str
    journal: str = ""
    volume: str = ""
    pages: str = ""
    doi: str = ""
    note: str = ""

    def bibtex(self, key: str) -> str:
        values = self._asdict() | {"title": f"{{{self.title}}}"}  # keeps capitals
        fields = "".join(f"  {name} = {{{each}}},\n" for name, each in values.items() if each)
        return f"@{'article' if self.journal else 'misc'}{{{key},\n{fields}}}\n"


WORKS = {
    "ying1998": Work(
        "Ying, S. C. and Vattulainen, I. and Merikoski, J. and Hjelt, T. and Ala-Nissila, T.",
        1998,
        "Memory expansion for diffusion coefficients",
        *("Phys. Rev. B", "58", "2170", "10.1103/PhysRevB.58.2170"),
    ),
    "alanissila1996": Work(
        "Ala-Nissila, T. and Herminghaus, S. and Hjelt, T. and Leiderer, P.",
        1996,
        "Diffusive spreading of chainlike molecules on surfaces",
        *("Phys. Rev. Lett.", "76", "4003", "10.1103/PhysRevLett.76.4003"),
    ),
    "hjelt1998": Work(
        "Hjelt, T. and Herminghaus, S. and Ala-Nissila, T. and Ying, S. C.",
        1998,
        "Dynamics of chainlike molecules on surfaces",
        *("Phys. Rev. E", "57", "1864", "10.1103/PhysRevE.57.1864"),
    ),
    "weiner1974": Work(
        "Weiner, J. H. and Forman, R. E.",
        1974,
        "Rate theory for solids. IV. Classical Brownian-motion model",
    ),
    "khandkar2009": Work(
        "Khandkar, M. D. and Chen, L. Y. and Ying, S. C. and Ala-Nissila, T.",
        2009,
        "Driven diffusion in periodic potentials with stochastic path integral hyperdynamics",
        note="Preprint",
    ),
    "morgan2017": Work(
        "Morgan, B. J.",
        2017,
        "Lattice-geometry effects in garnet solid electrolytes: a lattice-gas Monte Carlo "
        "simulation study",
        *("R. Soc. Open Sci.", "4", "170824", "10.1098/rsos.170824"),
    ),
    "vestergaard2014": Work(
        "Vestergaard, C. L. and Blainey, P. C. and Flyvbjerg, H.",
        2014,
        "Optimal estimation of diffusion coefficients from single-particle trajectories",
        *("Phys. Rev. E", "89", "022726", "10.1103/PhysRevE.89.022726"),
    ),
    "yeh2004": Work(
        "Yeh, I.-C. and Hummer, G.",
        2004,
        "System-size dependence of diffusion coefficients and viscosities from molecular dynamics "
        "simulations with periodic boundary conditions",
        *("J. Phys. Chem. B", "108", "15873", "10.1021/jp0477147"),
    ),
    "gronbechjensen2013": Work(
        r"Gr{\o}nbech-Jensen, N. and Farago, O.",
        2013,
        "A simple and effective Verlet-type algorithm for simulating Langevin dynamics",
        *("Mol. Phys.", "111", "983", "10.1080/00268976.2012.760055"),
    ),
    "lowe1999": Work(
        "Lowe, C. P.",
        1999,
        "An alternative approach to dissipative particle dynamics",
        *("Europhys. Lett.", "47", "145", "10.1209/epl/i1999-00365-x"),
    ),
    "shardlow2003": Work(
        "Shardlow, T.",
        2003,
        "Splitting for dissipative particle dynamics",
        *("SIAM J. Sci. Comput.", "24", "1267", "10.1137/S1064827501392879"),
    ),
}


def software(version: str) -> str:
    title = "memexp: a live laboratory for diffusion"
    return Work("{The memexp developers}", None, title, note=f"Version {version}").bibtex("memexp")
