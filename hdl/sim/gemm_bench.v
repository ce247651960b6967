// Runs jobs on a matrix engine, with a memory that never stalls. It needs no cocotb, so it runs at
// the simulator's own speed.
//
// memory.bin is the memory from address 0, each word a big-endian number. jobs.txt is hexadecimal.
// Its first line is the memory's latency in clocks, and 1 if it interleaves the two read IDs. Each
// further line is an offset and a value to write. After a write to CONTROL the bench waits for irq,
// and prints STATUS and CLOCKS to status.txt. At the end it writes the memory to memory.hex, from
// the lowest word that was written to the highest.
// Macros: DESIGN names the module; RESET connects the reset port to rst, or to its inverse.
module gemm_bench #(
  parameter BUS_BITS = 64,
  parameter WORDS    = 1024,
  parameter CONTROL  = 4,
  parameter STATUS   = 8,
  parameter CLOCKS   = 12,
  // Clocks with no traffic after which the bench gives up.
  parameter PATIENCE = 1000
) (
  input wire clk
);
  localparam BYTES = BUS_BITS / 8;

  reg         rst = 1;
  reg  [ 7:0] offset = 0;
  reg  [31:0] value = 0;
  reg         writes = 0, reads = 0;
  wire [31:0] register;
  wire        irq, write_taken, read_taken, answers;

  wire [        63:0] araddr, awaddr;
  wire [         7:0] arlen;
  wire [BUS_BITS-1:0] wdata;
  wire [   BYTES-1:0] wstrb;
  wire                arid, arvalid, awvalid, wlast, wvalid;
  reg  [BUS_BITS-1:0] rdata = 0;
  reg                 rid = 0, rlast = 0, rvalid = 0, bvalid = 0;

  // The engine is always ready for read data and for responses.
  `DESIGN engine (
    .clk(clk), `RESET, .irq(irq),
    .s_axil_awaddr(offset), .s_axil_awprot(3'd0), .s_axil_awvalid(writes),
    .s_axil_wdata(value), .s_axil_wstrb(4'hf), .s_axil_wvalid(writes), .s_axil_wready(write_taken),
    .s_axil_bready(1'b1),
    .s_axil_araddr(offset), .s_axil_arprot(3'd0), .s_axil_arvalid(reads),
    .s_axil_arready(read_taken),
    .s_axil_rdata(register), .s_axil_rvalid(answers), .s_axil_rready(1'b1),
    .m_axi_awaddr(awaddr), .m_axi_awvalid(awvalid), .m_axi_awready(1'b1),
    .m_axi_wdata(wdata), .m_axi_wstrb(wstrb), .m_axi_wlast(wlast), .m_axi_wvalid(wvalid),
    .m_axi_wready(1'b1),
    .m_axi_bid(1'b0), .m_axi_bresp(2'd0), .m_axi_bvalid(bvalid),
    .m_axi_arid(arid), .m_axi_araddr(araddr), .m_axi_arlen(arlen), .m_axi_arvalid(arvalid),
    .m_axi_arready(1'b1),
    .m_axi_rid(rid), .m_axi_rdata(rdata), .m_axi_rresp(2'd0), .m_axi_rlast(rlast),
    .m_axi_rvalid(rvalid)
  );

  reg [BUS_BITS-1:0] memory[0:WORDS-1];
  reg [63:0] clock = 0, last_traffic = 0;
  reg [31:0] latency, interleaves;
  integer image, jobs, status, found;
  initial begin
    image  = $fopen("memory.bin", "rb");
    found  = $fread(memory, image);
    jobs   = $fopen("jobs.txt", "r");
    found  = $fscanf(jobs, "%h %h", latency, interleaves);
    status = $fopen("status.txt", "w");
  end

  // Each queue is a ring of 256, which is more than the engine has outstanding. Reads have one for
  // each ID, in the two halves of these arrays.
  reg [63:0] read_word[0:511], read_due[0:511];
  reg [ 7:0] read_left[0:511];
  reg [ 7:0] read_in[0:1], read_out[0:1];
  reg [ 8:0] at;
  reg [ 1:0] due;
  reg        id;
  initial {read_in[0], read_in[1], read_out[0], read_out[1]} = 0;
  always @(posedge clk) begin
    if (!rst && arvalid) begin
      at = {arid, read_in[arid]};
      read_word[at] = araddr / BYTES;
      read_left[at] = arlen;
      read_due[at]  = clock + latency - 1;
      read_in[arid] = read_in[arid] + 1;
    end
    due[0] = read_out[0] != read_in[0] && read_due[{1'b0, read_out[0]}] <= clock;
    due[1] = read_out[1] != read_in[1] && read_due[{1'b1, read_out[1]}] <= clock;
    if (due != 2'b11) id = due[1];
    else if (interleaves != 0) id = !rid;
    else id = read_due[{1'b1, read_out[1]}] < read_due[{1'b0, read_out[0]}];
    rvalid <= |due;
    if (|due) begin
      at = {id, read_out[id]};
      rid   <= id;
      rdata <= memory[read_word[at]];
      rlast <= read_left[at] == 0;
      if (read_left[at] == 0) read_out[id] = read_out[id] + 1;
      read_word[at] = read_word[at] + 1;
      read_left[at] = read_left[at] - 1;
    end
  end

  // Data may come before its address, so both wait in queues.
  reg [      63:0] write_word[0:255], answer_due[0:255];
  reg [BUS_BITS-1:0] write_data[0:255];
  reg [   BYTES:0] write_marks[0:255];
  reg [7:0] address_in = 0, address_out = 0, data_in = 0, data_out = 0, answer_out = 0;
  reg [63:0] word, lowest = WORDS - 1, highest = 0;
  integer lane;
  always @(posedge clk) begin
    if (!rst && awvalid) begin
      write_word[address_in] = awaddr / BYTES;
      address_in = address_in + 1;
    end
    if (!rst && wvalid) begin
      write_data[data_in]  = wdata;
      write_marks[data_in] = {wlast, wstrb};
      data_in = data_in + 1;
    end
    if (address_out != address_in && data_out != data_in) begin
      word = write_word[address_out];
      if (word >= WORDS) $fatal(1, "a write outside the memory, to word %0d", word);
      if (word < lowest) lowest = word;
      if (word > highest) highest = word;
      for (lane = 0; lane < BYTES; lane = lane + 1)
        if (write_marks[data_out][lane]) memory[word][8*lane+:8] = write_data[data_out][8*lane+:8];
      write_word[address_out] = word + 1;
      if (write_marks[data_out][BYTES]) begin
        answer_due[address_out] = clock + latency - 1;
        address_out = address_out + 1;
      end
      data_out = data_out + 1;
    end
    bvalid <= 0;
    if (answer_out != address_out && answer_due[answer_out] <= clock) begin
      bvalid <= 1;
      answer_out = answer_out + 1;
    end
  end

  localparam FETCH = 0, WRITE = 1, START = 2, RUN = 3, READ = 4;
  reg [2:0] state = FETCH;
  reg [31:0] next_offset, next_value;
  always @(posedge clk) begin
    clock <= clock + 1;
    rst   <= 0;
    if (rvalid || bvalid || state == FETCH) last_traffic <= clock;
    if (clock - last_traffic > PATIENCE + latency) $fatal(1, "the engine stands still");
    if (!rst)
      case (state)
        FETCH: begin
          found = $fscanf(jobs, "%h %h", next_offset, next_value);
          if (found == 2) begin
            {offset, value, writes} <= {next_offset[7:0], next_value, 1'b1};
            state <= WRITE;
          end else begin
            if (lowest <= highest) $writememh("memory.hex", memory, lowest, highest);
            $fdisplay(status, "%h", lowest);
            $fclose(status);
            $finish;
          end
        end
        WRITE:
        if (write_taken) begin
          writes <= 0;
          state  <= offset == CONTROL ? START : FETCH;
        end
        // The start lowers the irq of the job before.
        START: if (!irq) state <= RUN;
        RUN:
        if (irq) begin
          offset <= STATUS;
          reads  <= 1;
          state  <= READ;
        end
        default: begin
          if (read_taken) reads <= 0;
          if (answers) begin
            $fdisplay(status, "%h", register);
            reads  <= offset == STATUS;
            offset <= CLOCKS;
            if (offset == CLOCKS) state <= FETCH;
          end
        end
      endcase
  end
endmodule
