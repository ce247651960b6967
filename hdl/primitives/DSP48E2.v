// AMD's UltraScale DSP slice, in the modes that exmac uses: P = Z +- (W + X + Y), with
// M = (A + D) * B or A * B, and a register after each step but perhaps C. Any other mode stops
// the run. For simulation only: synthesis tools bring their own.
`ifndef EXMAC_DSP48E2
`define EXMAC_DSP48E2
/* verilator lint_save */
/* verilator lint_off TIMESCALEMOD */
module DSP48E2 #(
  parameter [39:0] AMULTSEL = "A",
  parameter integer AREG = 1,
  parameter integer DREG = 1,
  parameter integer ADREG = 1,
  parameter integer BREG = 1,
  parameter integer CREG = 1,
  parameter integer MREG = 1,
  parameter integer PREG = 1
) (
  output reg  [47:0] P,
  output wire [47:0] PCOUT,
  input  wire CLK,
  input  wire [29:0] A,
  input  wire [26:0] D,
  input  wire [17:0] B,
  input  wire [47:0] C,
  input  wire [47:0] PCIN,
  input  wire [4:0] INMODE,
  input  wire [8:0] OPMODE,
  input  wire [3:0] ALUMODE,
  input  wire [29:0] ACIN,
  input  wire [17:0] BCIN,
  input  wire [2:0] CARRYINSEL,
  input  wire CARRYIN,
  input  wire CARRYCASCIN,
  input  wire MULTSIGNIN,
  input  wire CEA1,
  input  wire CEA2,
  input  wire CEAD,
  input  wire CEALUMODE,
  input  wire CEB1,
  input  wire CEB2,
  input  wire CEC,
  input  wire CECARRYIN,
  input  wire CECTRL,
  input  wire CED,
  input  wire CEINMODE,
  input  wire CEM,
  input  wire CEP,
  input  wire RSTA,
  input  wire RSTALLCARRYIN,
  input  wire RSTALUMODE,
  input  wire RSTB,
  input  wire RSTC,
  input  wire RSTCTRL,
  input  wire RSTD,
  input  wire RSTINMODE,
  input  wire RSTM,
  input  wire RSTP
);
  localparam PREADDS = AMULTSEL == "AD";
  initial
    if ((PREADDS ? AREG != 1 : AMULTSEL != "A" || AREG != 2 || BREG != 2) || DREG != 1 ||
        ADREG != 1 || (BREG != 1 && BREG != 2) || MREG != 1 || PREG != 1 || (CREG != 0 && CREG != 1))
      $fatal(1, "%m: this model of DSP48E2 lacks these attributes");

  // The registers start unknown, so that a design which relies on them is caught.
  reg [26:0] a1, a2, d, ad;
  reg [17:0] b1, b2;
  reg [47:0] c_held, m;
  reg [8:0] opmode;
  reg [4:0] inmode;
  reg subtracts;

  wire [26:0] a = inmode[1] ? 27'd0 : inmode[0] ? a1 : a2;
  wire [26:0] wide = PREADDS ? ad : a;
  wire [17:0] narrow = inmode[4] ? b1 : b2;
  wire [47:0] c = CREG == 1 ? c_held : C;
  wire [47:0] w = opmode[8] ? c : opmode[7] ? P : 48'd0;
  wire [47:0] x = opmode[1] ? P : opmode[0] ? m : 48'd0;
  wire [47:0] y = opmode[3] ? c : 48'd0;
  wire [47:0] z = opmode[6] ? {{17{P[47]}}, P[47:17]}
                : opmode[5] ? (opmode[4] ? c : P)
                : opmode[4] ? PCIN : 48'd0;

  always @(posedge CLK) begin
    {a1, b1, d, inmode} <= {A[26:0], B, D, INMODE};
    if (CEA2) a2 <= AREG == 2 ? a1 : A[26:0];
    if (CEB2) b2 <= BREG == 2 ? b1 : B;
    ad <= inmode[2] ? a + d : a;
    m <= $signed({{21{wide[26]}}, wide}) * $signed({{30{narrow[17]}}, narrow});
    {c_held, opmode, subtracts} <= {C, OPMODE, ALUMODE[0]};
    P <= subtracts ? z - (w + x + y) : z + (w + x + y);
  end
  assign PCOUT = P;

  // X and Y are the product together, or 0 or P, and 0 or C. Z is 0, PCIN, P, C or P >> 17.
  // W is 0, P or C.
  wire known_xy = OPMODE[3:0] == 4'b0101 || (!OPMODE[0] && OPMODE[3] == OPMODE[2]);
  wire known_zw = (!OPMODE[6] || OPMODE[5:4] == 2'b10) && OPMODE[8:7] != 2'b10;
  wire known_rest = (ALUMODE == 4'b0000 || ALUMODE == 4'b0011) &&
      (INMODE & (PREADDS ? 5'b11001 : 5'b01110)) == 5'd0 && CARRYINSEL == 3'd0 && !CARRYIN &&
      &{CEA1, CEAD, CEALUMODE, CEB1, CEC, CECARRYIN, CECTRL, CED, CEINMODE, CEM, CEP} &&
      ~|{RSTA, RSTALLCARRYIN, RSTALUMODE, RSTB, RSTC, RSTCTRL, RSTD, RSTINMODE, RSTM, RSTP};

  // The first 64 clocks are excused: a pipeline that powers up at random may show any mode.
  reg [6:0] age;
  initial age = 7'd0;
  always @(posedge CLK)
    if (!age[6]) age <= age + 7'd1;
    else if (!(known_xy && known_zw && known_rest))
      $fatal(1, "%m: this model of DSP48E2 lacks this mode (OPMODE %b, ALUMODE %b, INMODE %b)",
             OPMODE, ALUMODE, INMODE);

  wire unused = &{A[29:27], ACIN, BCIN, CARRYCASCIN, MULTSIGNIN, inmode[3], opmode[2]};
endmodule
/* verilator lint_restore */
`endif
