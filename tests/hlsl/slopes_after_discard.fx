// A discarded pixel still lends its coordinates to its neighbours.
#include "tinted.fxh"
void cut(float2 uv) { if (checker(uv)) discard; }
float4 ps(float2 uv : TEXCOORD0) : COLOR
{
    cut(uv);
    float4 c = tex2D(tinted, uv * 4);
    if (uv.y > 0.51) { uv *= 8; c = tex2D(tinted, uv); clip(6 - uv.x); }
    return c;
}
technique main { pass { PixelShader = compile ps_2_b ps(); } }
