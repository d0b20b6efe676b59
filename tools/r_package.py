"""Writes the R package's functions, their help and the types of its columns, from the program's own declarations.

    python tools/r_package.py [--check]

It needs `krevelen` on PATH, and polars. With --check it writes nothing, and fails if a file is out of date.
"""

import io
import re
import subprocess
import sys
import tempfile
import textwrap
from dataclasses import dataclass
from pathlib import Path

import polars

PACKAGE = Path(__file__).parents[1] / "r"
NOTICE = "Written by tools/r_package.py; do not edit."
# The package sets these itself.
OWN_FLAGS = {"help", "quiet", "output", "format", "excel", "no_report", "from", "table", "truth"}
SPECTRUM = "A path, or a data frame with the columns mz and intensity."
OUTPUT = "A folder that keeps the results and their HTML report. Default: none is kept."


@dataclass
class Function:
    name: str
    command: str
    inputs: dict[str, str]
    value: str
    example: str


@dataclass
class Option:
    name: str
    placeholder: str | None
    help: str


FUNCTIONS = [
    Function(
        "assign_formulae",
        "assign",
        {"input": f"{SPECTRUM} Or several paths, or a named list of data frames.", "output": OUTPUT},
        "A data frame with a row for each peak, whose attribute summary holds the summary. "
        "For several samples, a named list of them.",
        "assign_formulae(simulate_spectrum(compounds = 800))",
    ),
    Function(
        "study",
        "study",
        {"inputs": "Paths of spectra or folders, or a named list of data frames.", "output": OUTPUT},
        "A list of the study's tables as data frames, whose attribute summary holds the summary.",
        "study(lapply(c(a = 1, b = 2), function(n) simulate_spectrum(compounds = 800, replicate = n)))",
    ),
    Function(
        "describe",
        "describe",
        {"formulae": "Neutral formulae, or a data frame or file that holds some."},
        "A data frame with a row for each formula.",
        'describe(c("C17H20O11", "CHCl3"))',
    ),
    Function(
        "search_mass",
        "search",
        {"mz": "Values of m/z, or a data frame or file that holds some."},
        "A data frame with a row for each formula that fits.",
        "search_mass(353.0878, ppm = 0.5)",
    ),
    Function(
        "explain",
        "explain",
        {"input": SPECTRUM, "mz": "The peak's m/z, as read or as calibrated."},
        "A data frame with a row for each explanation of the peak, its probability, and the factor of each kind of "
        "evidence. It prints in words.",
        "explain(simulate_spectrum(), 353.0878)",
    ),
    Function(
        "compare",
        "compare",
        {
            "ours": "A result of assign_formulae(), a peak table or a peak list.",
            "theirs": "A data frame or file with another program's formulae and m/z for the same spectrum.",
        },
        "A data frame with a row for each peak that either names.",
        'compare(simulate_spectrum(), data.frame(mz = 353.0878, formula = "C16H18O9"))',
    ),
    Function(
        "simulate_spectrum",
        "simulate",
        {},
        "A simulated peak list, as a data frame.",
        'head(simulate_spectrum(sample = "oil"))',
    ),
]


def krevelen(*arguments: str, folder: str | None = None) -> bytes:
    return subprocess.run(["krevelen", *arguments], cwd=folder, check=True, capture_output=True).stdout


def declared(command: str) -> tuple[str, list[Option]]:
    """A command's title and options, from its help."""
    text = krevelen(command, "--help").decode()
    entries = re.findall(r"^ {2}(?:-\w,| {3}) --([\w-]+)(?: <(\S+)>)?(.*(?:\n {10,}\S.*)*)", text, re.MULTILINE)
    options = [Option(name.replace("-", "_"), value or None, " ".join(words.split())) for name, value, words in entries]
    return text.splitlines()[0], [option for option in options if option.name not in OWN_FLAGS]


def wrapped(start: str, items: list[str], end: str, width: int) -> str:
    """Items between commas, on as many lines as they need."""
    line = start + ", ".join(item.replace(" ", "\0") for item in items) + end
    lines = textwrap.fill(line, width, subsequent_indent="    ", break_on_hyphens=False, break_long_words=False)
    return lines.replace("\0", " ")


def parameters(function: Function, options: list[Option]) -> list[str]:
    inputs = [f"{name} = NULL" if name == "output" else name for name in function.inputs]
    return inputs + [f"{option.name} = {'NULL' if option.placeholder else 'FALSE'}" for option in options]


def definition(function: Function, options: list[Option]) -> str:
    head = wrapped(f"{function.name} <- function(", parameters(function, options), ") {", 118)
    given = wrapped("  options <- list(", [f"{option.name} = {option.name}" for option in options], ")", 118)
    return f"{head}\n{given}\n  run_{function.command}({', '.join([*function.inputs, 'options'])})\n}}\n"


def escaped(text: str) -> str:
    return re.sub(r"([%{}\\])", r"\\\1", text)


def help_page(function: Function, title: str, options: list[Option]) -> str:
    def as_argument(flag: re.Match[str]) -> str:
        return f"\\code{{{flag[1].replace('-', '_')}}}"

    items = function.inputs | {option.name: option.help for option in options}
    arguments = "\n".join(f"\\item{{{name}}}{{{escaped(words)}}}" for name, words in items.items())
    return f"""% {NOTICE}
\\encoding{{UTF-8}}
\\name{{{function.name}}}
\\alias{{{function.name}}}
\\title{{{escaped(title)}}}
\\description{{
Runs \\command{{krevelen {function.command}}}. A list or a range may be given as a vector, and a table as a data frame.
The program's warnings and errors are R's, of the classes \\code{{krevelen_warning}} and \\code{{krevelen_error}}.
}}
\\usage{{
{wrapped(f"{function.name}(", parameters(function, options), ")", 88)}
}}
\\arguments{{
{re.sub(r"--([a-z][a-z-]*)", as_argument, arguments)}
}}
\\value{{{function.value}}}
\\examples{{
if (is.null(attr(try(krevelen_binary()), "condition"))) {{
  {function.example}
}}
}}
"""


def column_types() -> dict[str, polars.DataType]:
    """The types that the program gives its columns in Parquet, which an empty column of a CSV file does not show."""
    with tempfile.TemporaryDirectory() as folder:
        krevelen("simulate", "--compounds", "500", "-o", "a.csv", folder=folder)
        mz = (Path(folder) / "a.csv").read_text().splitlines()[1].split(",")[0]
        (Path(folder) / "b.csv").write_text(f"mz,formula\n{mz},C6H6\n")
        lines = [
            "assign a.csv -o -",
            f"explain a.csv {mz} --table",
            "compare a.csv b.csv",
            "compare a.csv b.csv --counts",
            "search 353.0878",
            "describe C6H6",
        ]
        tables = [krevelen(*line.split(), "--format", "parquet", folder=folder) for line in lines]
    return {name: kind for table in tables for name, kind in polars.read_parquet_schema(io.BytesIO(table)).items()}


def vector(name: str, values: set[str]) -> str:
    return wrapped(f"{name} <- c(", [f'"{value}"' for value in sorted(values)], ")", 118) + "\n"


def files() -> dict[str, str]:
    pages, code, everything = {}, [f"# {NOTICE}\n"], declared("plot")[1]
    for function in FUNCTIONS:
        title, options = declared(function.command)
        pages[f"man/{function.name}.Rd"] = help_page(function, title, options)
        code.append(definition(function, options))
        everything += options

    def taking(placeholder: str) -> set[str]:
        return {option.name for option in everything if option.placeholder == placeholder}

    types = column_types()
    code += [
        vector("file_options", taking("FILE") | {"calibrate", "from"}),
        vector("range_options", taking("RANGE")),
        vector("condition_options", taking("CONDITION")),
        vector("text_columns", {name for name, kind in types.items() if not kind.is_numeric()}),
        vector("integer_columns", {name for name, kind in types.items() if kind.is_integer()}),
    ]
    return pages | {"R/declared.R": "\n".join(code)}


def main(only_check: bool) -> None:
    for name, text in files().items():
        path = PACKAGE / name
        if not only_check:
            path.write_text(text, encoding="utf-8")
        elif not path.exists() or path.read_text(encoding="utf-8") != text:
            sys.exit(f"r/{name} is out of date; run python tools/r_package.py")


if __name__ == "__main__":
    main(sys.argv[1:] == ["--check"])
