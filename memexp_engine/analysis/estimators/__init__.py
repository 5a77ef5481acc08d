"""From the sums to curves, a coefficient with its error, and a verdict.

docs/method.md is the account in words. `motion` calls the steps in this order:

    expansion      C, S and the MSD, as `series` that carry their noise
    partial_sums   S in bins, and the covariance of its steps
    endings, fits  the ways in which S may reach its limit, each fitted to the data
    prior          how likely each is beforehand
    plateau        their `posterior`, which gives D and its error
    verdict        whether D may be quoted, or the motion is `anomalous`
    exponent       the power law of C
    spectrum       its Fourier transform, D(ω)

`tensor` repeats them along other directions than the axes.
"""
