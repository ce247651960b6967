"""Drives and checks the `core` interface."""

from random import Random
from typing import Any

from driver import Driver, Input, MismatchError, read, split
from golden import BEAT_PORTS, Beat, Manifest, Sum, Vectors


class CoreDriver(Driver):
    def __init__(self, dut: Any, manifest: Manifest, vectors: Vectors, random: Random) -> None:
        super().__init__(dut, manifest, vectors, random)
        self.valid, self.last = Input(dut.in_valid), Input(dut.in_last)
        self.ports = [
            (index, Input(getattr(dut, name)))
            for index, name in enumerate(BEAT_PORTS)
            if self.widths[index]
        ]
        self.ready, self.out_valid = dut.in_ready, dut.out_valid
        self.out_last, self.out_data = dut.out_last, dut.out_data

    async def tick(self, beat: Beat | None = None, ends: Sum | None = None) -> bool:
        offered = beat is not None
        self.valid.drive(offered)
        if offered:
            self.last.drive(ends is not None)
        elif self.noisy:
            beat = self.garbage()
            self.last.drive(self.random.getrandbits(1))
        if beat is not None:
            for index, port in self.ports:
                port.drive(beat[index])
        await self.edge
        if not self.awake:
            return False
        ready = read(self.ready)
        if not self.reset_port.asserted:
            self.check_ready("in_ready", ready)
        if read(self.out_valid):
            self.take_word()
        taken = offered and ready == 1
        if taken and ends is not None:
            self.stalled = None
        self.end_clock(taken, ends)
        return taken

    def take_word(self) -> None:
        oldest = self.oldest("out_valid")
        about = oldest.sum
        oldest.words.append(read(self.out_data))
        elapsed = self.clock + 1 - oldest.ended
        last = read(self.out_last)
        if last:
            word_bits = self.manifest["word_bits"]
            rows = [split(word, word_bits, self.results) for word in oldest.words]
            for result in range(self.results):
                self.check_digits(about, result, [row[result] for row in rows])
            self.checked += 1
        if bool(last) != (elapsed >= self.latency) or elapsed > self.latency:
            actual = f"{elapsed}" if last else f"more than {elapsed}"
            raise MismatchError("latency", f"{self.latency} clocks (the manifest's)", actual, about)
        if last:
            self.pending.popleft()
