from math import sqrt


def main(n: int) -> None:
    bodies = [
        [0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 40.0],
        [5.0, 0.0, 0.1, 0.0, 2.8, 0.0, 0.03],
        [0.0, 9.0, -0.2, -2.1, 0.0, 0.0, 0.01],
        [-16.0, 0.0, 0.3, 0.0, -1.6, 0.0, 0.002],
        [0.0, -27.0, 0.0, 1.2, 0.0, 0.1, 0.002],
    ]
    for _ in range(n):
        for a in range(len(bodies)):
            p = bodies[a]
            for b in range(a + 1, len(bodies)):
                q = bodies[b]
                dx, dy, dz = p[0] - q[0], p[1] - q[1], p[2] - q[2]
                square = dx * dx + dy * dy + dz * dz
                scale = 0.01 / (square * sqrt(square))
                p[3] -= dx * q[6] * scale
                p[4] -= dy * q[6] * scale
                p[5] -= dz * q[6] * scale
                q[3] += dx * p[6] * scale
                q[4] += dy * p[6] * scale
                q[5] += dz * p[6] * scale
        for p in bodies:
            p[0] += p[3] * 0.01
            p[1] += p[4] * 0.01
            p[2] += p[5] * 0.01
    for p in bodies:
        print(f"{p[0]:.6f} {p[1]:.6f} {p[2]:.6f}")


main(int(input()))
