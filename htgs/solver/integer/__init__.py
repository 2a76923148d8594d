"""The methods that use HiGHS's mixed-integer solver: `exact`, and the second half of `hybrid`."""
