// An int input that is a hair below a whole number still picks that element.
float4 colours[3] = { 1, 0, 0, 1, 0, 1, 0, 1, 0, 0, 1, 1 };
void vs(inout float4 p : POSITION, int index : BLENDINDICES, out float4 c : COLOR) { c = colours[index]; }
float4 ps(float4 c : COLOR) : COLOR { return c; }
technique main { pass { VertexShader = compile vs_2_0 vs(); PixelShader = compile ps_2_0 ps(); } }
