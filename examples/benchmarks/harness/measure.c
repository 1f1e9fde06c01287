/* measure REPORT COMMAND...: runs the command and writes its seconds and peak KiB to REPORT.
 *
 * Linux starts a child's peak memory at the size of the process that it was forked from, so a
 * command started by Python itself would never seem smaller than Python. */
#include <stdio.h>
#include <string.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

enum { LIMIT_SECONDS = 300 };

static double now(void) {
  struct timespec time;
  clock_gettime(CLOCK_MONOTONIC, &time);
  return time.tv_sec + time.tv_nsec / 1e9;
}

static int fail(const char *what) {
  perror(what);
  return 127;
}

int main(int argc, char **argv) {
  if (argc < 3) {
    fputs("usage: measure REPORT COMMAND...\n", stderr);
    return 2;
  }
  double started = now();
  pid_t child = fork();
  if (child < 0) return fail("fork");
  if (child == 0) {
    alarm(LIMIT_SECONDS);
    execvp(argv[2], argv + 2);
    return fail(argv[2]);
  }
  int status;
  struct rusage usage;
  if (wait4(child, &status, 0, &usage) < 0) return fail("wait4");
  double seconds = now() - started;

  FILE *report = fopen(argv[1], "w");
  if (!report) return fail(argv[1]);
  fprintf(report, "%.9f %ld\n", seconds, usage.ru_maxrss);
  if (fclose(report) != 0) return fail(argv[1]);
  if (WIFEXITED(status)) return WEXITSTATUS(status);
  fprintf(stderr, "%s\n", strsignal(WTERMSIG(status)));
  return 128 + WTERMSIG(status);
}
