#include <stdio.h>
#include <stdlib.h>

static long seed = 9;

static long roll(long limit) { return (seed = seed * 48271 % 2147483647) % limit; }
static long least(long a, long b) { return a < b ? a : b; }

static long word(char *text) {
    long length = roll(40) + 40;
    for (long i = 0; i < length; i++) text[i] = 97 + roll(4);
    return length;
}

int main(void) {
    long n, total = 0;
    if (scanf("%ld", &n) != 1) return 1;
    while (n--) {
        char left[80], right[80];
        long rows = word(left), columns = word(right), *table[81];
        for (long r = 0; r <= rows; r++) {
            table[r] = calloc(columns + 1, sizeof(long));
            table[r][0] = r;
        }
        for (long c = 0; c <= columns; c++) table[0][c] = c;
        for (long r = 1; r <= rows; r++)
            for (long c = 1; c <= columns; c++)
                table[r][c] = least(least(table[r - 1][c], table[r][c - 1]) + 1,
                                    table[r - 1][c - 1] + (left[r - 1] != right[c - 1]));
        total += table[rows][columns];
        for (long r = 0; r <= rows; r++) free(table[r]);
    }
    printf("%ld\n", total);
}
