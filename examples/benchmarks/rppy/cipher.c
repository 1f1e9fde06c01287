#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static const char line[] =
    "Sphinx of black quartz, judge my vow; How vexingly quick Daft Zebras jump. ";

int main(void) {
    long n, counts[128] = {0}, most = 0, width = strlen(line), length = 200 * width;
    if (scanf("%ld", &n) != 1) return 1;
    char *text = malloc(length);
    for (long i = 0; i < length; i++) text[i] = line[i % width];
    for (long shift = 0; shift < n; shift++) {
        char *secret = malloc(length);
        for (long i = 0; i < length; i++) {
            int base = islower(text[i]) ? 'a' : isupper(text[i]) ? 'A' : 0;
            secret[i] = base ? (text[i] - base + shift) % 26 + base : text[i];
        }
        for (long i = 0; i < length; i++)
            if (isalpha(secret[i])) counts[tolower(secret[i])]++;
        free(secret);
    }
    for (int c = 0; c < 128; c++) most = counts[c] > most ? counts[c] : most;
    printf("%ld\n%ld\n", counts['e'], most);
}
