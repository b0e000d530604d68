"""Trivial tasks for an executor. They live here so that a worker process can import them."""

import logging
import os
import time
from dataclasses import dataclass

from viewlab.support.errors import InputError


@dataclass
class Echo:
    expected_cost: float

    def run(self, folder):
        return self.expected_cost


class Refusal(Echo):
    def run(self, folder):
        raise InputError("refused")


class Grumble(Echo):
    def run(self, folder):
        logging.getLogger("viewlab.video").warning("cost %s", self.expected_cost)


class Crash(Echo):
    def run(self, folder):
        os._exit(1)


class Nap(Echo):
    def run(self, folder):
        time.sleep(self.expected_cost)
        return self.expected_cost
