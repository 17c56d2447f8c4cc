# It needs the wheels in dist/, so `make test-wheels` builds them and asks for it by name.
collect_ignore = ["test_wheels.py"]
