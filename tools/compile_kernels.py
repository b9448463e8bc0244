"""Compile the kernels of live tracking on all cores, unless they are on disk already.

python -m tools.compile_kernels
"""

from app.playback.warm_up import compile_kernels

if __name__ == "__main__":
    compile_kernels(lambda share: None)
