"""Python runs this first where a model's posterity.py is an unchanged copy of an older one.

The installation's own sitecustomize still runs, and `import posterity` then finds the present adapter.
"""

import importlib.machinery
import importlib.util
import os
import sys


class PresentAdapter:
    @staticmethod
    def find_spec(name, path=None, target=None):
        if name == "posterity":
            return importlib.util.spec_from_file_location(name, os.environ["POSTERITY_ADAPTER"])
        return None


sys.meta_path.insert(0, PresentAdapter)
sys.path.remove(os.path.dirname(__file__))
own = importlib.machinery.PathFinder.find_spec("sitecustomize")
if own:
    own.loader.exec_module(importlib.util.module_from_spec(own))
