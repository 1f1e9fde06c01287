#include <stdbool.h>
#include <stdio.h>

static long size, found;
static bool columns[32], rising[64], falling[64];

static void mark(long row, long column, bool flag) {
    columns[column] = rising[row + column] = falling[row - column + size] = flag;
}

static void place(long row) {
    for (long column = 0; column < size; column++) {
        if (columns[column] || rising[row + column] || falling[row - column + size]) continue;
        mark(row, column, true);
        if (row + 1 == size) found++;
        else place(row + 1);
        mark(row, column, false);
    }
}

int main(void) {
    if (scanf("%ld", &size) != 1) return 1;
    place(0);
    printf("%ld\n", found);
}
