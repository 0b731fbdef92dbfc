// What is undefined in WGSL at zero, or a hair beyond 1, and has a value in Direct3D.
float3 nothing = 0;
float4 ps(float2 uv : TEXCOORD0) : COLOR
{
    float row = uv.y * 4, x = uv.x * 2 - 1;
    if (row < 1) { return dot(normalize(nothing * uv.x), uv.xyx) + uv.x; }
    if (row < 2) { return pow(saturate(x), nothing.x) * 0.4 + uv.x * 0.5; }
    if (row < 3) { return acos(1 + uv.x * 1e-6) + asin(-1 - uv.x * 1e-6) / 4 + 0.6; }
    return smoothstep(0.7, 0.2, uv.x) * 0.5 + clamp(x, uv.y, 0.3);
}
technique main { pass { PixelShader = compile ps_2_b ps(); } }
