CODE = [1, 0, 8, 40, 1, 0, 2, 1, 1, 1, 8, 31, 1, 1, 0, 10, 5, 1, 2, 3, 2, 2,
        1, 1, 0, 10, 6, 2, 1, 7, 8, 1, 0, 0, 1, 4, 2, 0, 7, 0, 9]  # fmt: skip


class Machine:
    def __init__(self, n: int) -> None:
        self.pc, self.cells, self.running = 0, [n, 0, 0], True
        self.stack: list[int] = []

    def fetch(self) -> int:
        self.pc += 1
        return CODE[self.pc - 1]

    def push(self) -> None:
        self.stack.append(self.fetch())

    def load(self) -> None:
        self.stack.append(self.cells[self.fetch()])

    def store(self) -> None:
        self.cells[self.fetch()] = self.stack.pop()

    def add(self) -> None:
        y = self.stack.pop()
        self.stack[-1] += y

    def sub(self) -> None:
        y = self.stack.pop()
        self.stack[-1] -= y

    def mod(self) -> None:
        y = self.stack.pop()
        self.stack[-1] %= y

    def div(self) -> None:
        y = self.stack.pop()
        self.stack[-1] //= y

    def jump(self) -> None:
        self.pc = self.fetch()

    def jump_zero(self) -> None:
        target = self.fetch()
        if self.stack.pop() == 0:
            self.pc = target

    def halt(self) -> None:
        self.running = False

    TABLE = [push, load, store, add, sub, mod, div, jump, jump_zero, halt]

    def run(self) -> None:
        while self.running:
            self.TABLE[self.fetch()](self)


machine = Machine(int(input()))
machine.run()
print(machine.cells[2])
