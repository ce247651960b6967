// What NaN, infinities and signs among a sum's operands make of its result. The design has one lane.
module stream_flags (
  input wire clk, rst, s_axis_tvalid, s_axis_tready, s_axis_tlast, s_axis_tuser,
  input wire m_axis_tvalid, m_axis_tready,
  input wire [`BITS-1:0] m_axis_tdata,
  input wire [7:0] m_axis_tuser,
  input wire a_nan, a_signalling, a_infinite, a_zero, a_negative,
  input wire b_nan, b_signalling, b_infinite, b_zero, b_negative,
  // A readout begins; and the design's own flags, `FLAG_STAGE clocks later.
  input wire begins, seen_nan, seen_invalid, seen_plus_infinity, seen_minus_infinity, seen_zero_sign,
  // Picks the sum to follow. That may be any, so the assertions hold for all.
  input wire pick
);
  wire takes = s_axis_tvalid && s_axis_tready;
  wire ends = takes && s_axis_tlast;
  wire answers = m_axis_tvalid && m_axis_tready;

  // What this beat's product is, and what the products of the sum so far have had among them.
  wire is_invalid = a_signalling || b_signalling || a_infinite && b_zero || a_zero && b_infinite;
  wire is_nan = a_nan || b_nan || is_invalid;
  wire is_infinite = (a_infinite || b_infinite) && !is_nan;
  wire minus = a_negative ^ b_negative;
  wire [5:0] events = {is_nan, is_invalid, is_infinite && !minus, is_infinite && minus, !minus, minus};
  reg [5:0] so_far = 0, followed = 0;
  // Sums that have ended and are not yet answered; and those of them ahead of the one followed.
  reg [3:0] open = 0, ahead = 0;
  reg following = 0;

  always @(posedge clk) begin
    if (takes) so_far <= ends && !s_axis_tuser ? 0 : so_far | events;
    open <= open + ends - answers;
    if (following && answers) begin
      if (ahead == 0) following <= 0;
      else ahead <= ahead - 1;
    end
    if (!following && ends && pick) {following, ahead, followed} <= {1'b1, open - answers, so_far | events};
    if (rst) {so_far, open, following} <= 0;
  end

  // The events of the sums that have ended and wait for their readouts: two at most, one a bank.
  reg [5:0] older = 0, newer = 0;
  reg both_wait = 0, one_waits = 0;
  reg [7*`FLAG_STAGE-1:0] since_begins = 0;
  always @(posedge clk) begin
    if (ends) {older, newer} <= {newer, so_far | events};
    if (ends != begins) {both_wait, one_waits} <= ends ? {one_waits, 1'b1} : {1'b0, both_wait};
    since_begins <= {since_begins, begins, both_wait ? older : newer};
    if (rst) {both_wait, one_waits, since_begins} <= 0;
  end
  wire began, had_nan, had_invalid, had_plus_infinity, had_minus_infinity, had_plus, had_minus;
  assign {began, had_nan, had_invalid, had_plus_infinity, had_minus_infinity, had_plus, had_minus} =
    since_begins[7*`FLAG_STAGE-1 -: 7];

  always @*
    if (began) begin
      kept_invalid: assert (seen_invalid == had_invalid);
      kept_nan: assert ((seen_nan || seen_invalid) == had_nan);
      if (!had_nan) begin
        kept_plus_infinity: assert (seen_plus_infinity == had_plus_infinity);
        kept_minus_infinity: assert (seen_minus_infinity == had_minus_infinity);
        kept_zero_sign: assert (seen_zero_sign == (`MODE == "rdn" ? had_minus : had_plus));
      end
    end

  wire any_nan, any_invalid, plus_infinity, minus_infinity, any_plus, any_minus;
  assign {any_nan, any_invalid, plus_infinity, minus_infinity, any_plus, any_minus} = followed;
  wire [2:0] rounding = m_axis_tuser[2:0];
  wire lost = m_axis_tuser[3];
  wire invalid = any_invalid || plus_infinity && minus_infinity;
  wire nan = any_nan || invalid || lost;
  wire infinite = !nan && (plus_infinity || minus_infinity);
  localparam [`BITS-1:0] NAN = `NAN, BEYOND = `BEYOND, SIGN = 1 << `BITS - 1;
  // A format without infinities takes an infinite sum as an inexact overflow.
  wire [`BITS-1:0] beyond = BEYOND == NAN || !minus_infinity ? BEYOND : SIGN | BEYOND;
  wire minus_zero = `MODE == "rdn" ? any_minus : !any_plus;

  always @*
    if (following && ahead == 0 && m_axis_tvalid) begin
      invalid_flag: assert (m_axis_tuser[7:4] == invalid);
      if (nan) nan_result: assert (m_axis_tdata == NAN && rounding == 0);
      if (infinite) infinite_result: assert (m_axis_tdata == beyond && rounding == (`IEEE ? 0 : 3'b101));
      // This one is for a readout whose words are all zero, and which has no overflow.
      if (!(any_nan || plus_infinity || minus_infinity))
        zero_result: assert (m_axis_tdata == (minus_zero ? SIGN : 0) && m_axis_tuser == 0);
      some_result: cover (any_plus && any_minus && any_nan);
    end
endmodule
