"""What auto says of the noise that it finds."""

import numpy as np
from conftest import call, run, save


def test_auto_is_tuned_on_varying_noise_and_warns_if_that_varies_tenfold(random, monkeypatch):
    monkeypatch.setenv("MRIDENOISE_CACHE", "cache")
    for highest, warns in (3, False), (30, True):
        sigmas = np.geomspace(1, highest, 48)
        save("in.nii", random.normal(500, sigmas, (32, 32, 48)))
        said = call("in.nii", "out.nii", "--preset", "fast").stderr
        assert "the noise varies" in said
        assert ("anatomy may be taken for noise" in said) == warns
    run("tune", "--job", "auto preset=fast", "--image", "in.nii")
