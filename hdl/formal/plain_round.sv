// IEEE 754's rounding of value · 2^scale, which is not zero, with no thought of cost.
module plain_round (
  input  wire signed [`VALUE_BITS-1:0] value,
  input  wire signed [15:0] scale,
  // One of these is high, or none to round toward zero.
  input  wire rne, rmm, rdn, rup,
  input  wire saturate,
  output wire [`BITS-1:0] code,
  output wire inexact, underflow, overflow
);
  localparam F = `FRACTION_BITS;
  localparam signed [15:0] LEAST_EXPONENT = 1 - `BIAS;
  localparam [`BITS-2:0] LARGEST = `LARGEST;

  wire negative = value < 0;
  wire [`VALUE_BITS-1:0] magnitude = negative ? -value : value;
  wire away = negative ? rdn : rup;

  // The magnitude is 1.xxx · 2^exponent. Two more bits than the fraction are kept, and then a one
  // if anything is left.
  reg signed [15:0] leading;
  always @* begin
    leading = 0;
    for (int i = 0; i < `VALUE_BITS; i++) if (magnitude[i]) leading = i;
  end
  wire signed [15:0] exponent = leading + scale;
  wire [`VALUE_BITS+F+2:0] aligned = {magnitude, {F + 3{1'b0}}} << 16'(`VALUE_BITS - 1 - leading);
  wire [F+3:0] significand = {aligned[`VALUE_BITS+:F+3], aligned[`VALUE_BITS-1:0] != 0};

  // The significand less its lowest `cut` bits, rounded to an integer; and whether that changed it.
  function [F+2:0] rounded(input [15:0] cut);
    reg [F+3:0] kept, halves;
    reg half, rest;
    begin
      kept = significand >> cut;
      halves = significand >> 16'(cut - 1);
      half = halves[0];
      rest = halves << 16'(cut - 1) != significand;
      rounded[F+1:0] = kept + (rne && half && (rest || kept[0]) || rmm && half || away && (half || rest));
      rounded[F+2] = half || rest;
    end
  endfunction

  // A subnormal has fewer bits. It is tiny if, with all its bits, it would round to below normal.
  wire subnormal = exponent < LEAST_EXPONENT;
  wire [F+2:0] result = rounded(subnormal ? 3 + LEAST_EXPONENT - exponent : 3);
  wire [F+2:0] unbounded = rounded(3);
  wire tiny = subnormal && !(exponent == LEAST_EXPONENT - 1 && unbounded[F+1]);
  // The hidden bit adds one to the exponent's field, and a carry out of it another.
  wire [15:0] field = subnormal ? 0 : exponent - LEAST_EXPONENT;
  wire [F+15:0] bits = {field, {F{1'b0}}} + result[F+1:0];

  assign overflow = bits > LARGEST;
  assign inexact = result[F+2] || overflow;
  assign underflow = inexact && tiny;
  wire clamps = saturate || !(rne || rmm || away);
  assign code = !overflow ? {negative, bits[`BITS-2:0]}
      : clamps ? {negative, LARGEST} : {negative && `IEEE, LARGEST + 1'b1};
endmodule
