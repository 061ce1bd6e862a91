"""The CEC benchmark suites."""
