// The benchmark's models with derivatives written by hand. It reads "name count" lines, and answers each with
// [seconds, mean, slope], where the slope is in the first parameter.
#include <math.h>
#include <stdint.h>
#include <stdio.h>
#include <string.h>
#include <time.h>

typedef struct { double mean, slope; } Answer;
typedef struct { uint64_t a, b, c, d; } Generator;

static const Generator seeded = {0x9e3779b97f4a7c15, 0xbf58476d1ce4e5b9, 0x94d049bb133111eb, 0x2545f4914f6cdd1d};

// xoshiro256+, which monro's streams use too, and inversion.
static inline double exponential(Generator *g) {
  uint64_t bits = g->a + g->d, shifted = g->b << 17;
  g->c ^= g->a;
  g->d ^= g->b;
  g->b ^= g->c;
  g->a ^= g->d;
  g->c ^= shifted;
  g->d = g->d << 45 | g->d >> 19;
  return -log(((int64_t)(bits >> 12) + 0.5) * 0x1p-52);
}

// 1 or 0, hidden from the compiler, which would otherwise make a branch of a product with it.
static inline double indicator(int test) {
  __asm__("" : "+r"(test));
  return test;
}

static Answer mm1(long customers, int branchless) {
  Generator g = seeded;
  double wait = 0, waitSlope = 0, total = 0, totalSlope = 0;
  for (long n = 0; n < customers; n++) {
    double work = exponential(&g), sojourn = wait + 0.5 * work, slope = waitSlope + work;
    total += sojourn;
    totalSlope += slope;
    wait = sojourn - exponential(&g);
    if (branchless) {
      double busy = indicator(wait > 0);
      wait *= busy;
      waitSlope = busy * slope;
    } else if (wait > 0) {
      waitSlope = slope;
    } else {
      // Keeps the branch a branch.
      __asm__ volatile("");
      wait = waitSlope = 0;
    }
  }
  return (Answer){total / customers, totalSlope / customers};
}

// Reverse mode over chains of CHAIN customers, each from an empty line. All the slopes are computed.
enum { CHAIN = 20000, MOST_STATIONS = 64 };
static double work[CHAIN * MOST_STATIONS];
static unsigned char waited[CHAIN * MOST_STATIONS];
double slopes[MOST_STATIONS];

static Answer tandem(long customers, int stations) {
  Generator g = seeded;
  double mean[MOST_STATIONS], weight[MOST_STATIONS], total = 0;
  for (int i = 0; i < stations; i++) mean[i] = 0.5, weight[i] = 1 + i % 8, slopes[i] = 0;
  long chains = (customers + CHAIN - 1) / CHAIN;
  for (long chain = 0; chain < chains; chain++) {
    double leaves[MOST_STATIONS] = {0}, adjoint[MOST_STATIONS] = {0}, arrives = 0;
    for (int at = 0; at < CHAIN * stations;) {
      double reaches = arrives += exponential(&g);
      for (int i = 0; i < stations; i++, at++) {
        work[at] = exponential(&g);
        waited[at] = leaves[i] > reaches;
        leaves[i] = (leaves[i] > reaches ? leaves[i] : reaches) + mean[i] * work[at];
        total += weight[i] * (leaves[i] - reaches);
        reaches = leaves[i];
      }
    }
    for (int at = CHAIN * stations - 1; at >= 0;) {
      double onward = 0;
      for (int i = stations - 1; i >= 0; i--, at--) {
        double ofLeaving = adjoint[i] + onward + weight[i];
        slopes[i] += ofLeaving * work[at];
        adjoint[i] = waited[at] * ofLeaving;
        onward = ofLeaving - adjoint[i] - weight[i];
      }
    }
  }
  return (Answer){total / (chains * CHAIN), -mean[0] * mean[0] * slopes[0] / (chains * CHAIN)};
}

// The pathwise derivative in the age of replacement. That in the second threshold is 0.
static Answer group(long visits) {
  enum { COMPONENTS = 5 };
  const double limit = 0.9, opportunity = 0.5;
  Generator g = seeded;
  double age[COMPONENTS] = {0}, ageSlope[COMPONENTS] = {0}, life[COMPONENTS] = {0}, cost = 0, time = 0, timeSlope = 0;
  for (long n = 0; n < visits; n++) {
    double next = INFINITY;
    int first = 0;
    for (int i = 0; i < COMPONENTS; i++) {
      double drawn = pow(exponential(&g), 1.0 / 3);
      life[i] = age[i] == 0 ? drawn : life[i];
      double due = (life[i] < limit ? life[i] : limit) - age[i];
      first = due < next ? i : first;
      next = due < next ? due : next;
    }
    double failed = indicator(life[first] < limit), nextSlope = 1 - failed - ageSlope[first];
    cost += 2 + 4 * failed;
    for (int i = 0; i < COMPONENTS; i++) {
      double kept = indicator((i != first) & (age[i] + next < opportunity));
      age[i] = kept * (age[i] + next);
      ageSlope[i] = kept * (ageSlope[i] + nextSlope);
      cost += 1 - kept;
    }
    time += next;
    timeSlope += nextSlope;
  }
  return (Answer){cost / time, -cost * timeSlope / (time * time)};
}

int main(void) {
  char name[32];
  long count;
  puts("ready");
  while (fflush(stdout) == 0 && scanf("%31s %ld", name, &count) == 2) {
    clock_t start = clock();
    Answer answer = !strcmp(name, "mm1")        ? mm1(count, 1)
                    : !strcmp(name, "mm1-if")   ? mm1(count, 0)
                    : !strcmp(name, "tandem8")  ? tandem(count, 8)
                    : !strcmp(name, "tandem64") ? tandem(count, 64)
                                                : group(count);
    printf("[%g, %g, %g]\n", (double)(clock() - start) / CLOCKS_PER_SEC, answer.mean, answer.slope);
  }
}
