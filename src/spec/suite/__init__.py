"""In a wheel, the test suite and its conftest.py live here. The source never imports them."""
