"""The sentences whose wording depends on the page's inputs."""

from creditbook.cases.after_the_model.twin import LINES, planted


def fault(mystery: int, drift: float) -> str:
    """What was planted, for the lecture that looks for it."""
    if not drift:
        return "This time we planted nothing, and every difference is chance."
    secret = planted(mystery)
    line, decoy = (LINES[name].partition(" (")[0] for name in (secret.variable, secret.decoy))
    return (
        f"The {secret.channel} channel stopped checking “{line}” in {secret.since.year}. "
        f"The line “{decoy}” moved in all three channels, and the model reads that rightly."
    )
