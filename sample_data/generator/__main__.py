from argparse import ArgumentParser
from pathlib import Path

from .cases import write_samples

if __name__ == "__main__":
    parser = ArgumentParser(
        prog="python -m sample_data.generator", description="Write the synthetic samples."
    )
    parser.add_argument(
        "folder", nargs="?", type=Path, default=Path(__file__).parents[1], help="default: sample_data"
    )
    write_samples(parser.parse_args().folder)
