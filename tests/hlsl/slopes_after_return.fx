// Early returns from a function with an out argument, each followed by a sample.
#include "tinted.fxh"
float4 pick(float2 uv, out float alpha)
{
    alpha = 0.3;
    if (checker(uv)) { uv *= 8; return tex2D(tinted, uv); }
    alpha = 0.6;
    uv *= 2;
    if (checker(uv.yx / 2)) { uv = 0; return 0.5; }
    alpha = 0.9;
    return tex2D(tinted, uv);
}
float4 ps(float2 uv : TEXCOORD0) : COLOR
{
    float alpha;
    float3 colour = pick(uv, alpha).rgb;
    return float4(colour, alpha);
}
technique main { pass { PixelShader = compile ps_2_b ps(); } }
