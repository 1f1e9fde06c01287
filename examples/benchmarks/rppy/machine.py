class Machine:
    def __init__(self) -> None:
        self.x, self.y = 1, 0

    def gather(self) -> None:
        self.y = (self.x + self.y) % 1000003

    def mix(self) -> None:
        self.x = (self.x * 31 + self.y) % 65521

    def flip(self) -> None:
        self.x, self.y = self.y, self.x

    def bump(self) -> None:
        self.x += 1

    def halve(self) -> None:
        self.y //= 2


def main(n: int) -> None:
    m = Machine()
    program = [m.gather, m.mix, m.bump, m.flip, m.mix, m.halve, m.gather]
    for _ in range(n):
        for step in program:
            step()
    print(m.x)
    print(m.y)


main(int(input()))
