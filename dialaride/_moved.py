"""Import paths of earlier releases, which lead to where their names are now."""

import sys
from importlib import import_module
from importlib.machinery import ModuleSpec
from types import ModuleType

MOVED = {
    "dialaride.compare.auto": "dialaride.compare.selection.auto",
    "dialaride.compare.comparing": "dialaride.compare.cross_check",
    "dialaride.compare.comparison": "dialaride.compare.verdict",
    "dialaride.compare.features": "dialaride.compare.selection.features",
    "dialaride.compare.learning": "dialaride.policy",
    "dialaride.compare.learning.fitting": "dialaride.compare.selection.fitting",
    "dialaride.compare.learning.scoring": "dialaride.compare.selection.scoring",
    "dialaride.compare.learning.trials": "dialaride.compare.selection.trials",
    "dialaride.compare.policy": "dialaride.compare.selection.policy",
    "dialaride.compare.runner": "dialaride.compare.dispatch",
    "dialaride.compare.verbs": "dialaride.compare.solve_and_check",
    "dialaride.instances.generate": "dialaride.instances.generation.series",
    "dialaride.instances.generators": "dialaride.instances.generation.kinds",
}


class _Finder:
    def find_spec(self, name: str, *_: object) -> ModuleSpec | None:
        if name not in MOVED:
            return None
        return ModuleSpec(name, self, is_package=True)  # type: ignore[arg-type]

    def create_module(self, spec: ModuleSpec) -> None:
        """An ordinary, empty module will do."""

    def exec_module(self, module: ModuleType) -> None:
        names = vars(import_module(MOVED[module.__name__]))
        vars(module).update({name: names[name] for name in names.keys() - vars(module).keys()})


def keep_old_paths() -> None:
    sys.meta_path.append(_Finder())
