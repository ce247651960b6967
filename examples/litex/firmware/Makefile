# LiteX's Builder runs this in software/firmware of the build's folder, after its own libraries.
include ../include/generated/variables.mak
include $(SOC_DIRECTORY)/software/common.mak

# add_gemm writes the driver into the build's folder exmac, and soc.py the matrices.
VPATH = $(FIRMWARE_DIRECTORY):$(CPU_DIRECTORY):../../exmac
CFLAGS += -O2 -I../../exmac -I../../matrices
OBJECTS = crt0.o main.o gemm_driver.o

firmware.bin: firmware.elf
	$(OBJCOPY) -O binary $< $@

# LiteX's script for a program in main RAM.
firmware.elf: $(OBJECTS)
	$(CC) $(LDFLAGS) -T $(SOC_DIRECTORY)/software/demo/linker.ld -N -o $@ $^ \
		-Wl,--gc-sections,--start-group -L../libc -L../libbase -L../libcompiler_rt -lc -lbase -lcompiler_rt

%.o: %.c
	$(compile)

%.o: %.S
	$(assemble)

-include $(OBJECTS:.o=.d)
