"""The suites that are not CEC's."""
