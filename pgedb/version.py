"""The release, stated here so that a clone that was never installed knows it too."""

VERSION = "0.1.0"
