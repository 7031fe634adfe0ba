/* Times liquid-dsp's analysis bank on the work of locsme's "bank_64": 5 antennas, 64 sub-bands.
 *
 *   cc -O2 firpfbch2.c -lliquid -lm -o firpfbch2 && ./firpfbch2
 *
 * It needs Debian's libliquid-dev. Its bank is oversampled twice, so it makes half as many frames as locsme's.
 */
#include <complex.h>
#include <liquid/liquid.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

enum { ANTENNAS = 5, SUBBANDS = 64, SNAPSHOTS = 1 << 20, ROUNDS = 9 };

static double now(void) {
  struct timespec time;
  clock_gettime(CLOCK_MONOTONIC, &time);
  return time.tv_sec + time.tv_nsec * 1e-9;
}

static int ascending(const void *a, const void *b) {
  return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b);
}

int main(void) {
  float complex *samples = malloc(sizeof *samples * ANTENNAS * SNAPSHOTS);
  float complex frame[SUBBANDS];
  for (int i = 0; i < ANTENNAS * SNAPSHOTS; i++) {
    samples[i] = randnf() + I * randnf();
  }
  /* The filter's delay in frames. 1 is the shortest, and 4 is that of liquid-dsp's examples. */
  for (int delay = 1; delay <= 4; delay *= 4) {
    firpfbch2_crcf bank = firpfbch2_crcf_create_kaiser(LIQUID_ANALYZER, SUBBANDS, delay, 80);
    double rates[ROUNDS];
    for (int round = 0; round < ROUNDS; round++) {
      double start = now();
      for (int i = 0; i < ANTENNAS * SNAPSHOTS; i += SUBBANDS / 2) {
        firpfbch2_crcf_execute(bank, samples + i, frame);
      }
      rates[round] = SNAPSHOTS / (now() - start);
    }
    qsort(rates, ROUNDS, sizeof *rates, ascending);
    printf("delay %d: %.0f snapshots a second\n", delay, rates[ROUNDS / 2]);
    firpfbch2_crcf_destroy(bank);
  }
  free(samples);
}
