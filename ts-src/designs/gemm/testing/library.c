/* The driver, with its register accesses turned into calls that a test bench answers. */
#include <stdint.h>

static uint32_t (*bus_read)(uint32_t offset);
static void (*bus_write)(uint32_t offset, uint32_t value);

void attach(uint32_t (*read)(uint32_t), void (*write)(uint32_t, uint32_t)) {
  bus_read = read;
  bus_write = write;
}

#define GEMM_READ(registers, offset) ((void)(registers), bus_read(offset))
#define GEMM_WRITE(registers, offset, value) ((void)(registers), bus_write(offset, value))
#include "gemm_driver.c"
