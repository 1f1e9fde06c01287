#include <stdio.h>
static long x = 1, y = 0;
static void gather(void) { y = (x + y) % 1000003; }
static void mix(void) { x = (x * 31 + y) % 65521; }
static void flip(void) { long t = x; x = y; y = t; }
static void bump(void) { x++; }
static void halve(void) { y /= 2; }
/* Neither static nor const, so that the calls stay computed. */
void (*program[])(void) = {gather, mix, bump, flip, mix, halve, gather};
int main(void) {
  long n;
  if (scanf("%ld", &n) != 1) return 1;
  while (n--)
    for (size_t i = 0; i < sizeof program / sizeof *program; i++) program[i]();
  printf("%ld\n%ld\n", x, y);
}
