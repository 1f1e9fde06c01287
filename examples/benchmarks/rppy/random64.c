#include <stdint.h>
#include <stdio.h>
int main(void) {
  long n, total = 0;
  if (scanf("%ld", &n) != 1) return 1;
  for (uint64_t seed = 1; n > 0; n--) {
    seed = seed * 6364136223846793005u + 1442695040888963407u;
    total += (seed >> 33) % 100;
  }
  printf("%ld\n", total);
}
