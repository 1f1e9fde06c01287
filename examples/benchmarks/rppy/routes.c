#include <stdio.h>

enum { TOWNS = 2000, ROADS = 6 };
static struct road { long town; double length; } roads[TOWNS][ROADS];
static double best[TOWNS];
static long seed = 21, queue[1 << 20];

static long roll(long limit) { return (seed = seed * 48271 % 2147483647) % limit; }

int main(void) {
    long n;
    double total = 0;
    if (scanf("%ld", &n) != 1) return 1;
    for (int town = 0; town < TOWNS; town++)
        for (struct road *road = roads[town]; road < roads[town] + ROADS; road++) {
            road->town = roll(TOWNS);
            road->length = roll(400) / 8.0 + 1;
        }
    for (long start = 0; start < n; start++) {
        for (int town = 0; town < TOWNS; town++) best[town] = 1e9;
        best[queue[0] = start] = 0;
        for (long next = 0, end = 1; next < end; next++) {
            double so_far = best[queue[next]];
            for (struct road *road = roads[queue[next]]; road < roads[queue[next]] + ROADS; road++)
                if (road->length + so_far < best[road->town])
                    best[queue[end++] = road->town] = road->length + so_far;
        }
        for (int town = 0; town < TOWNS; town++) total += best[town] < 1e9 ? best[town] : 0;
    }
    printf("%.15g\n", total);
}
