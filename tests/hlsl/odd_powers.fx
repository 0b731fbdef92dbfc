// A whole power keeps its sign only where Microsoft's compiler multiplies it out.
float4 ps(float2 uv : TEXCOORD0) : COLOR
{
    float row = uv.y * 4, y = -0.9 - uv.x * 0.1;
    if (row < 1) { return float4(pow(y, 5), pow(y, 7), pow(y, 9), pow(y - 1, -3)) * 0.4 + 0.5; }
    if (row < 2) { return float4(pow(float2(y, y * 0.99), 7), pow(float2(y, y * 0.98), 15)) * 0.4 + 0.5; }
    if (row < 3) { return pow(y * float4(1, 0.99, 0.98, 0.97), 15) * 0.4 + 0.5; }
    return float4(pow(y * float3(1, 0.99, 0.98), 9), pow(y - 0.3, -5)) * 0.4 + 0.5;
}
technique main { pass { PixelShader = compile ps_2_b ps(); } }
