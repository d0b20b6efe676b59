"""Random steps in the app. After each, nothing is lost, and whatever is shown is what its own commands make."""

import copy
import random
import shutil
import subprocess

import pytest
from helpers import Client

STEPS = 150
SETTINGS = [{}, {"fdr": "0.05"}, {"mz-range": "250-600"}, {"segment": "1"}]
OPTIONS = [{}, {"group": "group"}, {"group": "misspelt"}, {"normalise": "median"}, {"min-presence": "many"}]


@pytest.fixture(scope="module")
def files(krevelen, tmp_path_factory):
    folder = tmp_path_factory.mktemp("lists")
    for n, name in enumerate("abc"):
        krevelen(folder, "simulate", "--compounds", "300", "--replicate", str(n), "-o", f"{name}.csv")
    lists = {f"{name}.csv": (folder / f"{name}.csv").read_text() for name in "abc"}
    peaks = [line.split(",")[:2] for line in lists["a.csv"].splitlines()[1:]]
    rows = "".join(f"{mz},{height},{name}\n" for name in "xyz" for mz, height in peaks)
    return lists | {"long.csv": f"mz,intensity,sample\n{rows}", "broken.csv": "nothing of use\n"}


def plan_of(work):
    """What the user has given, as far as the page shows it."""
    inputs = [(entry["id"], entry["name"], entry["own"]) for entry in work["entries"]]
    return {"inputs": inputs, "sheet": work["sheet"], **work["choices"]}


class Walk:
    """Takes the steps, and keeps its own account of the plan and of what an undo must bring back."""

    def __init__(self, seed, files, start_app, folder):
        self.random, self.files, self.start_app, self.folder = random.Random(seed), files, start_app, folder
        address, self.process = start_app()
        self.client = Client(address)
        self.work = self.client.at_rest()
        self.plan, self.history, self.made, self.counts = plan_of(self.work) | {"removed": []}, [], {}, {}

    def change(self, **parts):
        if self.plan | parts != self.plan:
            self.history.append(copy.deepcopy(self.plan))
            self.plan |= parts

    def add(self):
        if len(self.plan["inputs"]) < 4:
            name = self.random.choice(sorted(self.files))
            self.client.drop(name, self.files[name])
            new = plan_of(self.client.ask("overview")["value"])["inputs"][-1]
            assert new[1].startswith(name[:-4]) and new[1] not in [own[1] for own in self.plan["inputs"]]
            self.change(inputs=[*self.plan["inputs"], new])

    def remove(self):
        if entries := self.client.at_rest()["entries"]:
            entry = self.random.choice(entries)
            names = [sample["name"] for sample in entry["samples"]]
            name = self.random.choice(names) if len(names) > 1 else None
            self.client.ask("remove", entry=entry["id"], sample=name)
            if name:
                self.change(removed=[*self.plan["removed"], (entry["id"], name)])
            else:
                self.change(inputs=[own for own in self.plan["inputs"] if own[0] != entry["id"]])

    def set(self):
        settings, inputs = self.random.choice(SETTINGS), self.plan["inputs"]
        if inputs and self.random.random() < 0.3:
            chosen = self.random.choice(inputs)[0]
            self.client.ask("choose", settings=settings, entry=chosen)
            self.change(inputs=[(*own[:2], settings) if own[0] == chosen else own for own in inputs])
        else:
            self.client.ask("choose", settings=settings)
            self.change(settings=settings)

    def edit(self):
        if self.random.random() < 0.5:
            rows = [["sample", "group"], *([name, self.random.choice("pq")] for name in ("a", "b", "c", "long.x"))]
            self.client.ask("sheet", rows=rows)
            self.change(sheet=rows)
        else:
            self.client.ask("study-options", study=(options := self.random.choice(OPTIONS)))
            self.change(study=options)

    def run(self):
        self.client.ask("resume")
        self.client.at_rest()
        self.client.ask("study")

    def undo(self):
        assert ("error" in self.client.ask("undo")) == (not self.history)
        self.plan = self.history.pop() if self.history else self.plan

    def restart(self):
        """The app is killed, whatever it is doing."""
        if self.plan["inputs"]:
            self.process.kill()
            self.process.wait()
            address, self.process = self.start_app()
            self.client = Client(address)
            assert self.client.ask("reopen", work=self.client.ask("recent")["value"][0]["name"]) == {"value": []}

    def remade(self, commands):
        """A folder in which the commands have run on the inputs alone."""
        if commands not in self.made:
            folder = self.made[commands] = self.folder / f"again-{len(self.made)}"
            shutil.copytree(self.folder / "home/work-1/inputs", folder / "inputs")
            subprocess.run(["sh", "-e", "-c", commands], cwd=folder, check=True, capture_output=True)
        return self.made[commands]

    def check(self):
        before, self.work = self.work, self.client.at_rest()
        assert plan_of(self.work) == {key: value for key, value in self.plan.items() if key != "removed"}
        assert self.work["study"] or not before["study"]
        shown = []
        for entry in self.work["entries"]:
            names = [sample["name"] for sample in entry["samples"]]
            held = [f"{entry['name']}.{own}" for own in "xyz"] if entry["name"].startswith("long") else [entry["name"]]
            if entry["status"]["stage"] == "done":
                assert names == [name for name in held if (entry["id"], name) not in self.plan["removed"]]
            wanted = self.plan["settings"] | entry["own"]
            shown += [(sample["name"], not sample["isStale"], wanted) for sample in entry["samples"]]
        if study := self.work["study"]:
            shown.append((None, not study["changed"], self.plan["study"]))
        for name, is_current, wanted in shown:
            own = self.client.ask("take-away", sample=name)["value"]
            again = self.remade(own["commands"])
            assert all(
                self.client.send("GET", f"file/{file}")[1] == (again / file).read_bytes() for file in own["files"]
            )
            kind = ("sample" if name else "study", is_current)
            self.counts[kind] = self.counts.get(kind, 0) + 1
            lines = {line for line in own["config"].split("[study]")[name is None].splitlines() if '"' in line}
            asked = {f'{key.replace("-", "_")} = "{value}"' for key, value in wanted.items() if key != "segment"}
            assert not is_current or lines == asked
            if name is None and is_current:
                studied = self.client.send("GET", "file/study/samples.csv")[1].decode().splitlines()[1:]
                assert {line.split(",")[0] for line in studied} == {one[0] for one in shown[:-1] if one[1]}

    def step(self):
        actions = [self.add, self.remove, self.set, self.edit, self.run, self.undo]
        self.random.choices(actions, [3, 1.5, 2, 3, 3, 2])[0]()
        # These come while the step's work is under way. A reload is no more than asking again.
        self.random.choices([lambda: None, lambda: self.client.ask("cancel"), self.restart], [8, 1, 1])[0]()
        self.check()


@pytest.mark.parametrize("seed", [1, 2])
def test_nothing_is_lost_and_nothing_shown_is_untrue(seed, files, start_app, tmp_path):
    walk = Walk(seed, files, start_app, tmp_path)
    for _ in range(STEPS):
        walk.step()
    assert all(walk.counts.get(kind) for kind in [("sample", True), ("study", True), ("study", False)]), walk.counts
