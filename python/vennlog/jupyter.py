"""`python -m vennlog.jupyter` registers the kernel with Jupyter."""

import argparse
import json
import sys
import tempfile
from pathlib import Path


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m vennlog.jupyter", description="Registers the Jupyter kernel.")
    parser.add_argument("--prefix", help="register it in this environment, and not for the user")
    prefix: str | None = parser.parse_args().prefix
    try:
        from jupyter_client.kernelspec import KernelSpecManager
    except ImportError:
        sys.exit("The kernel needs the extra: pip install 'vennlog[jupyter]'")
    arguments = [sys.executable, "-m", "vennlog.kernel", "-f", "{connection_file}"]
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch, "vennlog")
        folder.mkdir()
        (folder / "kernel.json").write_text(
            json.dumps({"argv": arguments, "display_name": "vennlog", "language": "prolog"})
        )
        place = KernelSpecManager().install_kernel_spec(str(folder), "vennlog", user=prefix is None, prefix=prefix)
    print(f"The kernel vennlog is registered in {place}")


if __name__ == "__main__":
    main()
