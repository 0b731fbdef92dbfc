// Matrices that WGSL has no type for, or lays out in another way.
float3x2 narrow = { 0.1, 0.2, 0.3, 0.4, 0.5, 0.6 };
int2x2 whole = { 1, 2, 3, 4 };
float3x1 column = { 0.2, 0.5, 0.9 };
struct Pair { float a; float2 b[2]; bool on; };
Pair pair = { 0.1, 0.2, 0.3, 0.4, 0.5, true };
float sum(Pair p) { return p.a + p.b[1].y * p.on; }
float4 ps(float2 uv : TEXCOORD0) : COLOR
{
    float row = uv.y * 4, x = uv.x * 2 - 1;
    if (row < 1) { return float4(mul(uv.xyx, narrow), narrow[2]); }
    if (row < 2) { int2x2 m = whole * x * 2; m._12_21 = m._21_12; return (float4)(m / 2) * 0.1 + 0.5; }
    if (row < 3) { float3x2 m = mul(column, float1x2(uv)); return float4(m[1], m._31_32); }
    float2x2 m = narrow; m = m > uv.x ? m : sum(pair); return (float4)m;
}
technique main { pass { PixelShader = compile ps_2_b ps(); } }
