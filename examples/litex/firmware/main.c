/* C = A x B^T in bf16, into fp32: through gemm's driver, then on the CPU alone. */
#include <stdint.h>
#include <stdio.h>
#include <string.h>

#include <generated/csr.h>
#include <generated/mem.h>
#include <irq.h>
#include <libbase/uart.h>
#include <system.h>

#include "gemm_driver.h"
#include "matrices.h"

#define ALIGNED __attribute__((aligned(GEMM_ALIGN)))
#define UNWRITTEN 0xa5a5a5a5u

/* Rows are padded to whole bus words. C has a spare column too, which must stay as it is. */
enum { K_PADDED = GEMM_PITCH(2 * K) / 2, N_PADDED = GEMM_PITCH(4 * (N + 1)) / 4 };
static const uint16_t a[M][K_PADDED] ALIGNED = {A_CODES};
static const uint16_t b[N][K_PADDED] ALIGNED = {B_CODES};
static const uint32_t golden[M][N] = {GOLDEN_CODES};
static uint32_t c[M][N_PADDED] ALIGNED;

/* VexRiscv's data cache writes through, so it needs no flush before a job. */
static void invalidate(void *start, size_t bytes) {
  (void)start;
  (void)bytes;
  flush_cpu_dcache();
}

static const gemm_device device = {.registers = (void *)GEMM_BASE, .invalidate = invalidate};
static const gemm_job job = {M, N, K, a, sizeof a[0], b, sizeof b[0], c, sizeof c[0]};

static gemm_result by_polling(void) { return gemm_run(&device, &job); }

static volatile int interrupted;

static void on_interrupt(void) {
  gemm_acknowledge(&device);
  interrupted = 1;
}

static gemm_result by_interrupt(void) {
  interrupted = 0;
  gemm_result result = gemm_start(&device, &job, 1);
  if (result != GEMM_OK) return result;
  while (!interrupted) {
  }
  return gemm_wait(&device, &job);
}

typedef union {
  uint32_t code;
  float value;
} fp32;

/* The loop that one would write without gemm. It rounds after every addition. */
static gemm_result on_cpu(void) {
  for (int i = 0; i < M; i++) {
    for (int j = 0; j < N; j++) {
      fp32 sum = {0};
      for (int k = 0; k < K; k++) {
        fp32 x = {(uint32_t)a[i][k] << 16}, y = {(uint32_t)b[j][k] << 16};
        sum.value += x.value * y.value;
      }
      c[i][j] = sum.code;
    }
  }
  return GEMM_OK;
}

static uint32_t now(void) {
  timer0_uptime_latch_write(1);
  return (uint32_t)timer0_uptime_cycles_read();
}

/* Prints a line of the table. True if every bit of C is golden, and nothing beside it changed. */
static int measure(const char *name, gemm_result (*multiply)(void)) {
  memset(c, UNWRITTEN & 0xff, sizeof c);
  uart_sync();
  uint32_t start = now();
  gemm_result result = multiply();
  unsigned long clocks = now() - start;

  int right = 0, stray = 0;
  for (int i = 0; i < M; i++) {
    for (int j = 0; j < N; j++) right += c[i][j] == golden[i][j];
    for (int j = N; j < N_PADDED; j++) stray += c[i][j] != UNWRITTEN;
  }
  printf("%-22s %9lu clocks  %3d of %d results exact\n", name, clocks, right, M * N);
  if (result != GEMM_OK || stray) printf("result %d, %d stray writes\n", result, stray);
  return result == GEMM_OK && right == M * N && stray == 0;
}

int main(void) {
  irq_attach(GEMM_INTERRUPT, on_interrupt);
  irq_setmask(1 << GEMM_INTERRUPT);
  irq_setie(1);
  uart_init();

  printf("== %d x %d times %d x %d, bf16 into fp32\n", M, K, K, N);
  int passed = measure("gemm, polled", by_polling);
  passed &= measure("gemm, by interrupt", by_interrupt);
  printf("%-22s %9lu clocks\n", "  of which in gemm", (unsigned long)gemm_clocks(&device));
  measure("the CPU, with float", on_cpu);
  puts(passed ? "PASS" : "FAIL");
  uart_sync();

#ifdef CSR_SIMULATOR_BASE
  simulator_finish_write(1);
#endif
  for (;;) {
  }
}
