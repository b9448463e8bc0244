"""Small sets held as the bits of an integer."""

from kernels.jit import kernel


@kernel
def count_bits(bits: int) -> int:
    """How many of the low 32 bits are set."""
    bits -= bits >> 1 & 0x55555555
    bits = (bits & 0x33333333) + (bits >> 2 & 0x33333333)
    return ((bits + (bits >> 4) & 0x0F0F0F0F) * 0x01010101 >> 24) & 0xFF
