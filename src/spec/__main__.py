import sys

from spec.cli.supervisor import start

if __name__ == "__main__":
    sys.exit(start(sys.argv[1:]))
