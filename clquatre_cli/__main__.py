"""`python -m clquatre_cli`."""

from clquatre_cli.commands.main import main

if __name__ == "__main__":
    main(prog_name="clq")
