"""The one mechanism under COA, the FLEX auction, AIM and SAM. Begin with `lifecycle.py`."""
