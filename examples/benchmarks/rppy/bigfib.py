def main(n: int) -> None:
    a, b = 0, 1
    for _ in range(n):
        a, b = b, a + b
    print(sum(int(digit) for digit in str(a % 10**4000)))
    product = 1
    for i in range(n // 20, 0, -1):
        product *= i
    print(product % 1000000007)


main(int(input()))
