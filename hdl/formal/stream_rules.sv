// The `axis` interface keeps the AXI4-Stream rules, whatever its neighbours do.
module stream_rules (
  input wire clk, rst, s_axis_tvalid, s_axis_tready, s_axis_tlast,
  input wire m_axis_tvalid, m_axis_tready, m_axis_tlast,
  // All of m_axis but its handshake.
  input wire [`PAYLOAD_BITS-1:0] payload
);
  wire ends = s_axis_tvalid && s_axis_tready && s_axis_tlast;
  wire answers = m_axis_tvalid && m_axis_tready && m_axis_tlast;
  reg started = 0, waiting = 0;
  reg [`PAYLOAD_BITS-1:0] offered = 0;
  // Sums that have ended and are not yet answered.
  reg [5:0] open = 0;
  // Bit n is high if one has waited for valid for more than n clocks.
  reg [`LATENCY-1:0] silent = 0;

  always @(posedge clk) begin
    started <= 1;
    waiting <= m_axis_tvalid && !m_axis_tready;
    offered <= payload;
    open <= open + ends - answers;
    silent <= open != 0 && !m_axis_tvalid ? {silent, 1'b1} : 0;
    if (rst) {waiting, open, silent} <= 0;
  end

  always @*
    if (started) begin
      if (waiting) holds: assert (m_axis_tvalid && payload == offered);
      // Nothing comes unasked, and so nothing after a reset.
      if (m_axis_tvalid) asked: assert (open != 0);
      // Valid comes in time even if ready never does.
      timely: assert (!silent[`LATENCY-1]);
      stalled: cover (waiting && answers);
    end
endmodule
