// What a code stands for: written straight from the formats' definitions, with no thought of cost.
// A finite code is ±mantissa · 2^exponent. Macros describe the format.
module plain_operand (
  input  wire [`BITS-1:0] code,
  output reg nan, signalling, infinite, negative,
  output reg [`BITS-1:0] mantissa,
  output reg signed [15:0] exponent
);
  localparam N = `BITS;
  localparam F = `FRACTION_BITS;
  wire [N-1:0] absolute = code[N-1] ? -code : code;
`ifdef FLOAT
  wire [N-F-2:0] field = code[N-2:F];
  wire special = `SPECIALS == "ieee" && &field;
  always @* begin
    negative = code[N-1];
    mantissa = {field != 0, code[F-1:0]};
    exponent = (field == 0 ? 1 : field) - `BIAS - F;
    infinite = special && code[F-1:0] == 0;
    signalling = special && !infinite && !code[F-1];
    nan = `SPECIALS == "fn" ? &code[N-2:0]
        : `SPECIALS == "fnuz" ? code == 1 << N - 1 : special && !infinite;
  end
`elsif POSIT
  // A run of equal bits gives the regime. After the bit that ends it come ES bits of exponent.
  reg [7:0] run;
  reg ended;
  reg [N+`ES-1:0] rest;
  integer i;
  always @* begin
    run = 0;
    ended = 0;
    for (i = N - 2; i >= 0; i = i - 1) begin
      ended = ended || absolute[i] != absolute[N-2];
      run = run + !ended;
    end
    rest = absolute << `ES + run + 2;
    negative = code[N-1];
    mantissa = code == 0 ? 0 : {1'b1, rest[N-1:0]} >> N - F;
    exponent = ((absolute[N-2] ? run - 1 : -run) << `ES) + (rest >> N) - F;
    {nan, infinite, signalling} = {code == 1 << N - 1, 2'b00};
  end
`elsif E8M0
  always @* begin
    {nan, signalling, infinite, negative} = {&code, 3'b000};
    mantissa = 1;
    exponent = code - 127;
  end
`elsif LOG
  // Here the code is a sign above the sum of the operands' logarithms, and TABLE has 2^fraction.
  localparam T = `TABLE_BITS;
  wire [(T+1<<F)-1:0] powers = `TABLE;
  always @* begin
    {nan, signalling, infinite, negative} = code[N-1];
    mantissa = powers[code%(1<<F)*(T+1)+:T+1];
    exponent = (code[N-2:0] >> F) - (T - 1);
  end
`else
  always @* begin
    {nan, signalling, infinite, negative} = code[N-1];
    mantissa = absolute;
    exponent = -F;
  end
`endif
endmodule
