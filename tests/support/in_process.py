"""A stand-in for the experiments' child process, which takes half a second to start."""

import pickle
import sys

import cloudpickle

from milp_contract.experiments.harness.user_modules import UserModules


class InThisProcess:
    """Like `Isolator`, it works on copies and forgets a user's modules when it stops. It cannot time out or crash."""

    is_running = False

    def call(self, function, *arguments, timeout):
        self.is_running = True
        return pickle.loads(pickle.dumps(function(*pickle.loads(cloudpickle.dumps(arguments)))))

    def stop(self):
        self.is_running = False
        for finder in [finder for finder in sys.meta_path if isinstance(finder, UserModules)]:
            sys.meta_path.remove(finder)
            sys.path.remove(finder.root)
            for name in finder.files:
                if getattr(sys.modules.get(name), "__loader__", None) is finder:
                    del sys.modules[name]

    close = stop
