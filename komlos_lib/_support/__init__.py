"""Private helpers: input checks, labels, displays, progress bars, threads and writing files."""

VERSION = "0.6.0"
