// What a neighbour can see of `mutant`. Two of these, with a fault and without, must be equivalent.
// Every input is free.
module mutation_ports #(
    parameter IN_BITS  = 16,
    parameter OUT_BITS = 40
) (
    input wire clk,
    input wire [15:0] fault,
    input wire rst,
    input wire in_valid,
    input wire in_last,
    input wire [IN_BITS-1:0] in_data,
    input wire out_ready,
    output wire [OUT_BITS+2:0] seen
);
  wire in_ready, out_valid, out_last;
  wire [OUT_BITS-1:0] out_data;
  mutant mutant (.*);
  assign seen = {in_ready && !rst, out_valid ? {1'b1, out_last, out_data} : {OUT_BITS + 2{1'b0}}};
endmodule
