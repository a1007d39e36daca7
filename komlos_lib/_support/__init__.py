"""Private helpers: input checks, displays, progress bars, threads, and the estimate of work."""

VERSION = "0.4.0"
