MASK64 = 0xFFFFFFFFFFFFFFFF


def main(n: int) -> None:
    state, fnv32, fnv64, poly = 88172645463325252, 0x811C9DC5, 0xCBF29CE484222325, 0
    for _ in range(n):
        state ^= state << 13 & MASK64
        state ^= state >> 7
        state ^= state << 17 & MASK64
        byte = state >> 56
        fnv32 = (fnv32 ^ byte) * 0x01000193 & 0xFFFFFFFF
        fnv64 = (fnv64 ^ byte) * 0x100000001B3 & MASK64
        poly = (poly * 1000000000000037 + byte) % 2305843009213693951
    print(fnv32, fnv64, poly, sep="\n")


main(int(input()))
