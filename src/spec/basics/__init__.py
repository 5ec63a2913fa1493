"""What every part needs: checks of arguments, faces, floats, memory, files and the terminal.

It imports no other folder.
"""
